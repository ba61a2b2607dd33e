package spatlatent.mcmc;

/**
 * How to run the chains. The draws depend on everything here but the threads.
 *
 * @param warmup iterations of warm-up in each chain, or {@link #ADAPTIVE}
 * @param thin one iteration in this many is kept
 */
public record RunSettings(int chains, int threads, long seed, int warmup, int thin) {
  /** Warm up until the chains have settled. */
  public static final int ADAPTIVE = -1;
}
