/** What the browser remembers between visits. It may be full or forbidden, so nothing here throws. */

/**
 * @param {string} name
 * @param {"localStorage" | "sessionStorage"} [area]
 * @returns {any}
 */
export function recall(name, area = "localStorage") {
  try {
    return JSON.parse(window[area].getItem(`goapd.${name}`) ?? "null");
  } catch {
    return null;
  }
}

/**
 * Null forgets it. Returns whether that worked.
 * @param {string} name
 * @param {unknown} value
 * @param {"localStorage" | "sessionStorage"} [area]
 */
export function remember(name, value, area = "localStorage") {
  try {
    if (value === null) {
      window[area].removeItem(`goapd.${name}`);
    } else {
      window[area].setItem(`goapd.${name}`, JSON.stringify(value));
    }
    return true;
  } catch {
    return false;
  }
}

/**
 * What follows the prefix in each remembered name that has it.
 * @param {string} prefix
 */
export function recallNames(prefix) {
  const start = `goapd.${prefix}`;
  try {
    return Object.keys(localStorage)
      .filter((name) => name.startsWith(start))
      .map((name) => name.slice(start.length));
  } catch {
    return [];
  }
}
