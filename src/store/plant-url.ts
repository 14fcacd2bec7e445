/** Any URL counts, so that a mistyped one is never taken for a file's name and shown with its password. */
export function isPlantUrl(target: string): boolean {
  return /^\s*([a-z][\w+.:-]+:\/\/|postgres(ql)?:)/i.test(target);
}

/** A store's name as messages may show it: a URL loses its user, its password and its options. */
export function publicName(target: string): string {
  if (!isPlantUrl(target)) return target;
  const [address = "", ...options] = target.split("?");
  // An `@` after a `?` leaves no way to tell where a password ends.
  if (options.join().includes("@")) return "the plant's database";
  return address.replace(/^([^:]*:\/*).*@/s, "$1");
}
