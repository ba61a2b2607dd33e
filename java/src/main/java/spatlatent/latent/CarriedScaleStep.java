package spatlatent.latent;

import java.util.Arrays;
import java.util.function.BiConsumer;
import spatlatent.math.NamedArrays;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.CrankNicolsonMetropolis;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SplitHamiltonian;
import spatlatent.mcmc.Tunable;

/**
 * Moves a regression's covariances and dependences together, and carries its coefficients and
 * effects along at a fixed place in their {@link NewtonApproximation}. The scales then mix nearly
 * as if those were integrated out, however little the rows say of each effect.
 *
 * <p>No other kernel may move those variables, since this one keeps any hidden nodes of the fields.
 *
 * <p>Knorr-Held and Rue (2002), "On block updating in Markov random field models for disease
 * mapping", Scandinavian Journal of Statistics 29, draw the effects afresh, which is seldom
 * accepted on a large map. Carrying them is the transport map of Osmundsen, Kleppe and Liesenfeld
 * (2021), Journal of Computational and Graphical Statistics 30.
 */
public final class CarriedScaleStep implements Kernel {
  /** A guess at the standard deviation of a log variance or a logit. */
  private static final double DEVIATION = 0.3;

  /** A variance that may be near zero has a long tail, which an occasional slice explores. */
  private static final double SLICE_SHARE = 0.02;

  /** Where the proposals fit poorly. A slice takes as long as six of them. */
  private static final double POOR_FIT_SLICE_SHARE = 0.2;

  /** Each proposal takes a factorisation. */
  private static final int MOST_PROPOSALS = 4;

  /** A reference at scales within so many deviations of their mode serves that mode too. */
  private static final double NEAR_DEVIATIONS = 4;

  private static final int MOST_FITS = 4;
  private static final int MOST_NEWTON_STEPS = 30;
  private static final int MOST_HALVINGS = 20;

  /** In log density. The reference need only lie within the bulk of the posterior. */
  private static final double NEGLIGIBLE_GAIN = 0.1;

  /** The mean of fewer points would be a worse reference than the mode. */
  private static final int FEWEST_AVERAGED = 10;

  private final NodePosterior posterior;
  private final ScaleCoordinates scales;
  private final CrankNicolsonMetropolis proposals;
  private final double[] gradient;
  private final double[] pointSum;
  private NewtonApproximation current;
  private NewtonApproximation proposed;

  /** Where the likelihood is expanded; empty until the first fit. */
  private double[] reference = new double[0];

  private double[] proposedPoint = new double[0];
  private int points;

  public CarriedScaleStep(NewtonLikelihood likelihood, ScaleCoordinates scales) {
    this.scales = scales;
    posterior = new NodePosterior(likelihood);
    proposals =
        new CrankNicolsonMetropolis(
            scales.size(), SLICE_SHARE, POOR_FIT_SLICE_SHARE, MOST_PROPOSALS);
    current = new NewtonApproximation(posterior, scales);
    proposed = new NewtonApproximation(posterior, scales);
    gradient = new double[posterior.size()];
    pointSum = new double[posterior.size()];
  }

  @Override
  public Move step(Rng rng) {
    double[] point = read(rng);
    Vectors.addScaled(1, point, pointSum, point.length);
    points++;
    double[] standard = current.standardise(point, rng);
    Runnable[] toAccepted = {snapshotAt(point)};
    Move move =
        scales.size() == 0
            ? Move.NONE
            : proposals.step(
                at -> propose(at, standard),
                scales.read(),
                logDensity(point) + current.logFactor(standard),
                () -> toAccepted[0] = accept(),
                rng);
    toAccepted[0].run();
    return move;
  }

  /** Returns the Hamiltonian step on the coefficients and effects, which shares the factor. */
  public Kernel effects() {
    var hamiltonian = new SplitHamiltonian();
    return new Kernel() {
      @Override
      public Move step(Rng rng) {
        double[] point = read(rng);
        double[] standard = current.allowed(current.standardise(point, rng));
        double[] momentum = current.allowed(rng.normals(point.length));
        Move move = hamiltonian.step(current::evaluate, standard, momentum, rng);
        posterior.leaveAt(move.anyAccepted() ? current.pointAt(standard) : point);
        return move;
      }

      @Override
      public void forEachPart(BiConsumer<String, Tunable> action) {
        action.accept("hamiltonian", hamiltonian);
      }
    };
  }

  /** Starts the chain at a draw that is more dispersed than the approximate posterior. */
  public void settle(Rng rng) {
    Runnable restore = snapshotAt(read(rng));
    if (Double.isFinite(propose(proposals.drawDispersed(rng), rng.normals(posterior.size())))) {
      restore = accept();
    }
    restore.run();
  }

  /** Returns the chain's point, and fits the approximation at its scales. */
  private double[] read(Rng rng) {
    double[] point = posterior.read(rng);
    if (reference.length == 0) {
      fit(point);
    }
    current.fitAt(reference);
    return point;
  }

  private Runnable snapshotAt(double[] point) {
    Runnable toScales = scales.snapshot();
    return () -> {
      toScales.run();
      posterior.leaveAt(point);
    };
  }

  private Runnable accept() {
    NewtonApproximation spare = current;
    current = proposed;
    proposed = spare;
    return snapshotAt(proposedPoint);
  }

  private double propose(double[] at, double[] standard) {
    try {
      scales.moveTo(at);
      proposed.fitAt(reference);
      proposedPoint = proposed.pointAt(standard);
      double logDensity = logDensity(proposedPoint) + proposed.logFactor(standard);
      return Double.isNaN(logDensity) ? Double.NEGATIVE_INFINITY : logDensity;
    } catch (NumericalException extreme) {
      return Double.NEGATIVE_INFINITY;
    }
  }

  private double logDensity(double[] point) {
    return posterior.evaluate(point, gradient, true)
        + posterior.logNormaliser()
        + scales.logPrior();
  }

  /** Finds the reference and the proposals, and leaves the chain at a point. */
  private void fit(double[] point) {
    Runnable restore = snapshotAt(point);
    reference = point;
    climb();
    if (scales.size() > 0) {
      scales.anchorAt(fitProposals());
    }
    restore.run();
  }

  /** Returns the scales' mode. A fit is only as good as its reference, so the two alternate. */
  private double[] fitProposals() {
    double[] centre = new double[reference.length];
    double[] mode = scales.read();
    for (int round = 0; round < MOST_FITS; round++) {
      double[] start = mode;
      mode = proposals.fit(at -> propose(at, centre), start, DEVIATION);
      scales.moveTo(mode);
      climb();
      if (proposals.distanceTo(start) < NEAR_DEVIATIONS) {
        break;
      }
    }
    return mode;
  }

  /** Moves the reference to the mode at the live scales. */
  private void climb() {
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
      current.fitAt(reference);
      if (current.expectedGain() < NEGLIGIBLE_GAIN) {
        return;
      }
      double height = posterior.evaluate(reference, gradient, true);
      double[] next = current.pointAt(new double[reference.length]);
      for (int i = 0; i < MOST_HALVINGS && !isAbove(next, height); i++) {
        Vectors.addScaled(0.5, Vectors.difference(reference, next), next, next.length);
      }
      reference = next;
    }
  }

  private boolean isAbove(double[] point, double height) {
    return posterior.evaluate(point, gradient, true) > height;
  }

  @Override
  public void refresh() {
    posterior.remember(new double[0]);
  }

  @Override
  public void beginTuning() {
    proposals.beginTuning();
    Arrays.fill(pointSum, 0);
    points = 0;
  }

  /** Where the posterior is skewed, its mean suits the draws better than its mode. */
  @Override
  public void endTuning() {
    proposals.endTuning();
    if (points >= FEWEST_AVERAGED) {
      reference = Arrays.stream(pointSum).map(sum -> sum / points).toArray();
    }
  }

  @Override
  public void saveTuning(NamedArrays out) {
    proposals.saveTuning(out);
    out.put("point", posterior.lastPoint());
    out.put("anchors", scales.anchors());
    out.put("reference", reference.clone());
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    proposals.restoreTuning(in);
    scales.anchorAt(in.get("anchors"));
    reference = in.get("reference");
    posterior.remember(in.get("point"));
  }
}
