const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
};

/** Reads a file that a setting names, and words a failure alike on every runtime. */
export function readFile(path: string): Uint8Array {
  try {
    return process.getBuiltinModule("node:fs").readFileSync(path);
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Error(CAUSES[code] ?? message);
  }
}

/** A text that changes when the file at this path is written, replaced or removed. Links are followed. */
export function fileStamp(path: string): string {
  try {
    const stats = process.getBuiltinModule("node:fs").statSync(path);
    // A pipe can be read only once.
    return stats.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "not a file";
  } catch (error) {
    return String((error as NodeJS.ErrnoException).code);
  }
}
