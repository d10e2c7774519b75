/** Shells and editors differ in the case of a drive letter, and Node writes it in capitals. */
export function withCapitalDrive(path: string): string {
  return path.replace(/^[a-z](?=:[\\/])/, (drive) => drive.toUpperCase());
}
