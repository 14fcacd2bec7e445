/** Lets every job end before the first failure is raised, so that none is left running behind it. */
export async function allEnded(jobs: readonly Promise<unknown>[]): Promise<void> {
  const failed = (await Promise.allSettled(jobs)).find((result) => result.status === "rejected");
  if (failed) throw failed.reason;
}
