/** Runs jobs one at a time, in the order asked. */
export class Lock {
  #last: Promise<unknown> = Promise.resolve();

  hold<T>(job: () => Promise<T>): Promise<T> {
    const result = this.#last.then(job);
    this.#last = result.catch(() => {});
    return result;
  }
}
