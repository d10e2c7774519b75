/** Why a file that the user named cannot be read, from the system's error code. `wanted` is such as `a profile`. */
export function fileProblem(code: string | undefined, wanted: string): string {
  if (code === 'ENOENT') return 'there is no such file';
  return code === 'EISDIR' ? `this is a folder, not ${wanted}` : `it cannot be read (${code})`;
}
