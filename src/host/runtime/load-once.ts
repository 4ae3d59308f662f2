// What all scripts of a language share, such as its compiled binary.
import type { Platform } from "../platform.js";

/** The first host to ask loads it for the whole process. After a failure, the next one tries again. */
export function loadOnce<T>(load: (platform: Platform) => Promise<T>): (platform: Platform) => Promise<T> {
  let loading: Promise<T> | undefined;
  return (platform) => {
    loading ??= load(platform).catch((error) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}
