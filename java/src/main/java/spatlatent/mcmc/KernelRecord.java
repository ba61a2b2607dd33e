package spatlatent.mcmc;

import spatlatent.threads.Work;

/**
 * A kernel's line in a {@link Plan}, and what it has done.
 *
 * @param when the words of its conditions
 * @param used whether they hold
 * @param work see {@link Work}
 */
public record KernelRecord(
    String kernel, String moves, String when, boolean used, long runs, Move outcome, long work) {

  /** Adds another record of the same name. A line that is used speaks for one that is not. */
  public KernelRecord plus(KernelRecord other) {
    KernelRecord line = used || !other.used ? this : other;
    return new KernelRecord(
        kernel,
        line.moves,
        line.when,
        line.used,
        runs + other.runs,
        outcome.plus(other.outcome),
        work + other.work);
  }
}
