package spatlatent.mcmc;

/**
 * What became of the proposals in one or more steps.
 *
 * @param diverged how many were trajectories that met curvature too sharp for every step size
 */
public record Move(long proposed, long accepted, long diverged) {
  /** No proposal was made. Gibbs and slice steps move without one. */
  public static final Move NONE = new Move(0, 0, 0);

  public static final Move ACCEPTED = new Move(1, 1, 0);
  public static final Move REJECTED = new Move(1, 0, 0);
  public static final Move DIVERGED = new Move(1, 0, 1);

  public static Move of(boolean accepted) {
    return accepted ? ACCEPTED : REJECTED;
  }

  public Move plus(Move other) {
    return new Move(
        proposed + other.proposed, accepted + other.accepted, diverged + other.diverged);
  }

  public boolean anyAccepted() {
    return accepted > 0;
  }
}
