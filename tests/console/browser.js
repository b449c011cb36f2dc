// Chromium, from $CHROMIUM or the PATH, and the few steps that every use of the console takes.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

export function launchBrowser() {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? candidates.find(existsSync),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

// Waits until the source, the form and the target are all this document's.
export async function openDocument(page, url, id) {
  const outline = page.waitForResponse(/\/outline\?/);
  await page.goto(`${url}/#/documents/${encodeURIComponent(id)}`);
  await outline;
  await page.locator("#execute:enabled").waitFor();
}

export async function setState(page, state) {
  await page.getByText("As JSON").click();
  await page.getByLabel("World state as JSON").fill(JSON.stringify(state));
  await page.getByText("As JSON").click();
}
