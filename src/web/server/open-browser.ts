// Opens an address in the user's browser, where there is one.
import { spawn } from "node:child_process";

/** It never fails: the address has been printed anyway. */
export function openBrowser(url: string): void {
  const program = opener();
  if (!program) return;
  try {
    // Detached, so that Ctrl-C does not end a browser that this started.
    spawn(program, [url], { stdio: "ignore", detached: true })
      .on("error", () => undefined)
      .unref();
  } catch {}
}

function opener(): string | undefined {
  const { BROWSER, CI, SSH_CONNECTION, DISPLAY, WAYLAND_DISPLAY, WSL_DISTRO_NAME } = process.env;
  if (BROWSER) return BROWSER === "none" ? undefined : BROWSER;
  if (CI || SSH_CONNECTION) return undefined;
  if (process.platform === "darwin") return "open";
  if (process.platform === "win32" || WSL_DISTRO_NAME) return "explorer.exe";
  return DISPLAY || WAYLAND_DISPLAY ? "xdg-open" : undefined;
}
