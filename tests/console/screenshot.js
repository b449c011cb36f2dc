// Takes the picture for the README: node tests/console/screenshot.js FILE
import { readFileSync } from "node:fs";
import { startDaemon } from "../support/daemon.mjs";
import { launchBrowser, openDocument, setState } from "./browser.js";

const daemon = await startDaemon();
const browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: 1360, height: 780 } });
await openDocument(page, daemon.url, "village");
await setState(page, JSON.parse(readFileSync("examples/states/hungry.json", "utf8")));
await page.locator(".verdict", { hasText: "stay_fed" }).waitFor();
await page.getByRole("button", { name: "This plan" }).click();
await page.screenshot({ path: process.argv[2] });
await browser.close();
await daemon.stop();
