// Starts the real binary ($GOAPD) on loopback with the examples and a database of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

export const GOAPD = process.env.GOAPD ?? "build/goapd";

// `keys` maps roles to API keys.
export async function startDaemon({ keys, load = "examples" } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "goapd-test-"));
  const words = ["serve", "--port", "0", "--db", join(folder, "goapd.db"), "--log-level", "error"];
  if (load) {
    words.push("--load", load);
  }
  if (keys) {
    const lines = Object.entries(keys).map(([role, key]) => `${role}:${key}\n`);
    writeFileSync(join(folder, "keys"), lines.join(""), { mode: 0o600 });
    words.push("--api-keys", join(folder, "keys"));
  }
  const child = spawn(GOAPD, words, { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  // A script that throws must not leave its server behind.
  const kill = () => child.kill();
  process.once("exit", kill);
  const stop = async () => {
    process.off("exit", kill);
    kill();
    const [status] = await exited;
    rmSync(folder, { recursive: true, force: true });
    if (status !== 0) {
      throw new Error(`goapd exited with ${status}`);
    }
  };
  for await (const line of createInterface(child.stdout)) {
    if (line.startsWith("listening on ")) {
      return { url: line.slice("listening on ".length), stop };
    }
  }
  throw new Error("goapd did not start");
}
