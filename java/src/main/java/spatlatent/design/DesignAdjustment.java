package spatlatent.design;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.FieldResponse;
import spatlatent.latent.Information;
import spatlatent.latent.JointCoordinates;
import spatlatent.latent.MultivariateField;
import spatlatent.layout.ModelState;
import spatlatent.math.Dense;
import spatlatent.math.RunningCovariance;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * Stretches a weighted posterior's aligned draws about their mean, in unconstrained coordinates, so
 * that their spread is the design's. The globals get a {@link Sandwich}, with any fields integrated
 * out. The fields follow them, and what is left of each value gets its {@link AreaDesignEffects}.
 * The fields' covariances stay as they are.
 *
 * <p>A plain regression is measured at its mean, against its curvature there. The mean of any other
 * model's draws may be no typical point, so it is measured at several draws, against the outer
 * products of its rows' scores. Those are what the design's variance is under independent sampling.
 *
 * <p>All the draws are first {@link #observe}d, then the stretch is {@link #fit}ted, and then they
 * are {@link #stretch}ed.
 */
public final class DesignAdjustment {
  /** Limits on the draws at which the scores are measured. Large samples need the fewest. */
  private static final int FEWEST_SCORED_DRAWS = 4;

  private static final int MOST_SCORED_DRAWS = 40;

  /** The rows, times the squared number of variables, times those draws: about a second's work. */
  private static final double SCORING_WORK = 1e9;

  /** Fewer informing units than this cannot show a design effect at all. */
  private static final double FEWEST_UNITS_IN_REGRESSION = 3;

  /** With fewer than this, as a rare answer has, it is too rough to be let below the average. */
  private static final double FEWEST_UNITS = 20;

  /** As a multiple of the largest curvature, enough to pin a direction. */
  private static final double STIFFNESS = 100;

  /**
   * What a model supplies.
   *
   * @param likelihood of that live state, with no parameter pinned
   * @param updateShares brings the state's record of the population's shares up to date
   * @param plainCoefficients for one normal component without fields, how many of the first globals
   *     are its coefficients; otherwise 0
   */
  public record Subject(
      ModelState state, ScoredLikelihood likelihood, Runnable updateShares, int plainCoefficients) {
    boolean plainRegression() {
      return plainCoefficients > 0;
    }
  }

  /** The fitted map of the globals, how the rest follow, and the factor on each field value. */
  private record Stretch(
      DMatrixRMaj ofGlobals, FieldResponse fields, GroupResponse groups, double[] ofFields) {}

  private final Subject subject;
  private final ScoredLikelihood likelihood;
  private final SamplingDesign design;
  private final JointCoordinates coordinates;
  private final RunningMoments points = new RunningMoments();
  private final RunningMoments draws = new RunningMoments();
  private final RunningCovariance globals;
  private Optional<Stretch> fitted = Optional.empty();

  public DesignAdjustment(Subject subject, SamplingDesign design) {
    this.subject = subject;
    this.design = design;
    likelihood = subject.likelihood();
    coordinates = new JointCoordinates(likelihood);
    globals = new RunningCovariance(coordinates.globals());
  }

  /** Takes some of the draws, end to end. */
  public void observe(double[] batch) {
    forEach(
        batch,
        at -> {
          draws.observe(subject.state().toArray());
          points.observe(at);
          globals.observe(globalsOf(at));
        });
  }

  /** Returns how many evenly spaced draws {@link #fit} should be given. */
  public int drawsToScore() {
    double work =
        design.units().rows() * Math.pow(coordinates.columns() + coordinates.globals(), 2);
    return (int) Math.max(FEWEST_SCORED_DRAWS, Math.min(MOST_SCORED_DRAWS, SCORING_WORK / work));
  }

  /** Measures the scores, and returns the mean design effect of what the data determine. */
  public double fit(double[] spacedDraws) {
    moveToMean();
    double[] scored = subject.plainRegression() ? subject.state().toArray() : spacedDraws;
    Information outerProducts = outerProducts(scored);
    moveToMean();
    var response = new FieldResponse(coordinates, outerProducts);
    var groups = new GroupResponse(coordinates, outerProducts, design);
    var areas =
        new AreaDesignEffects(design, likelihood, coordinates, outerProducts, points.variances());
    DMatrixRMaj information = response.information();
    DMatrixRMaj prior = pinnedPrior(CommonOps_DDRM.elementMaxAbs(information));
    if (subject.plainRegression()) {
      information =
          ObservedInformation.of(likelihood, coordinates, Dense.plus(information, 1, prior));
    }
    var variance = new ScoreVariance(design, likelihood, coordinates, response);
    if (subject.plainRegression() && design.variance().replicates().isPresent()) {
      DMatrixRMaj curvature = Dense.plus(information, 1, prior);
      variance.observe(
          ReplicateRefits.scoreVariance(
              design, variance::forEachScore, coordinates, curvature, subject.plainCoefficients()));
    } else {
      forEach(scored, at -> variance.observe());
    }
    Sandwich sandwich =
        variance.sandwich(
            information,
            prior,
            subject.plainRegression() ? FEWEST_UNITS_IN_REGRESSION : FEWEST_UNITS);
    fitted =
        Optional.of(
            new Stretch(sandwich.map(globals.covariance()), response, groups, areas.stretches()));
    boolean withGroups = !design.averagesGroups();
    return (sandwich.designEffects() + areas.designEffects(withGroups))
        / (sandwich.parameters() + areas.parameters(withGroups));
  }

  private void forEach(double[] batch, Consumer<double[]> atPosition) {
    for (DoubleBuffer in = DoubleBuffer.wrap(batch); in.hasRemaining(); ) {
      Workers.stopIfCancelled();
      subject.state().read(in);
      atPosition.accept(coordinates.read());
    }
  }

  private void moveToMean() {
    subject.state().read(DoubleBuffer.wrap(draws.means()));
    coordinates.moveTo(points.means());
  }

  private Information outerProducts(double[] scored) {
    Information mean = coordinates.newInformation();
    double share = (double) subject.state().width() / scored.length;
    forEach(
        scored,
        at ->
            likelihood.forEachScore(
                (score, row) ->
                    mean.addOuter(design.units().pair(row), score, share * design.weight(row))));
    return mean;
  }

  /** Returns the prior's curvature, stiff in any direction in which aligning pinned the draws. */
  private DMatrixRMaj pinnedPrior(double largestCurvature) {
    Information prior = coordinates.newInformation();
    likelihood.addPriorInformation(prior);
    DMatrixRMaj pinned = prior.firstGlobals(coordinates.globals());
    for (double[] direction : likelihood.flatDirections()) {
      double square = Vectors.dot(direction, direction, direction.length);
      Dense.addOuter(square > 0 ? STIFFNESS * largestCurvature / square : 0, direction, pinned);
    }
    return pinned;
  }

  private double[] globalsOf(double[] at) {
    return Arrays.copyOfRange(at, coordinates.fieldValues(), at.length);
  }

  /** Returns some of the draws, stretched. */
  public double[] stretch(double[] batch) {
    DoubleBuffer out = DoubleBuffer.allocate(batch.length);
    forEach(
        batch,
        at -> {
          coordinates.moveTo(stretched(at, fitted.orElseThrow()));
          coordinates.fields().forEach(MultivariateField::imposeZeroSum);
          subject.updateShares().run();
          subject.state().write(out);
        });
    return out.array();
  }

  private double[] stretched(double[] at, Stretch stretch) {
    Vectors.addScaled(-1, points.means(), at, at.length);
    stretch.groups.add(-1, at);
    double[] before = globalsOf(at);
    double[] after = Dense.times(stretch.ofGlobals, before);
    System.arraycopy(after, 0, at, coordinates.fieldValues(), after.length);
    for (int column = 0; column < coordinates.columns(); column++) {
      boolean follows = !coordinates.isByGroup(column);
      for (int i = coordinates.offset(column); i < coordinates.offset(column + 1); i++) {
        double own = at[i] + (follows ? stretch.fields.fall(i, before) : 0);
        at[i] = stretch.ofFields[i] * own - (follows ? stretch.fields.fall(i, after) : 0);
      }
    }
    stretch.groups.add(1, at);
    Vectors.addScaled(1, points.means(), at, at.length);
    return at;
  }
}
