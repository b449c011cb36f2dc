/** Keeping up with someone who types faster than the server answers. */

/**
 * Calls `work` once the calls have paused for this long.
 * @param {number} milliseconds
 * @param {() => unknown} work
 */
export function debounced(milliseconds, work) {
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, milliseconds);
  };
}

/** Replies may come out of order, and only that to the latest request should be shown. */
export class Turns {
  #latest = 0;

  /** Starts a turn, and returns a test of whether it is still the latest. */
  take() {
    const turn = ++this.#latest;
    return () => turn === this.#latest;
  }
}
