package spatlatent.design;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.layout.ModelState;
import spatlatent.math.Dense;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;
import spatlatent.regression.FieldResponse;
import spatlatent.regression.Information;
import spatlatent.regression.JointPosition;
import spatlatent.regression.MultivariateField;
import spatlatent.threads.Workers;

/**
 * Stretches a weighted posterior's aligned draws about their mean, in unconstrained coordinates, so
 * that their spread is the design's. The globals get a {@link Sandwich}, with any fields integrated
 * out. The fields follow them, and what is left of each value gets its {@link AreaDesignEffects}.
 * The fields' covariances stay as they are.
 *
 * <p>All the draws are first {@link #observe}d, then the stretch is {@link #fit}ted, and then they
 * are {@link #stretch}ed.
 */
public final class DesignAdjustment {
  /** The curvature must stay positive definite without this share of the scores' outer products. */
  private static final double MARGIN = 0.1;

  /** The shares of those outer products to try in its place, until that holds. */
  private static final double[] BLENDS = {0, 0.5};

  /**
   * What a model supplies.
   *
   * @param likelihood of that live state, with no parameter pinned
   * @param updateShares brings the state's record of the components' shares up to date
   */
  public record Subject(ModelState state, ScoredLikelihood likelihood, Runnable updateShares) {}

  /** The fitted map of the globals, and the factor on each field value. */
  private record Stretch(DMatrixRMaj ofGlobals, FieldResponse response, double[] ofFields) {}

  private final Subject subject;
  private final ScoredLikelihood likelihood;
  private final SamplingDesign design;
  private final JointPosition position;
  private final RunningMoments positions = new RunningMoments();
  private final RunningMoments draws = new RunningMoments();
  private Optional<Stretch> fitted = Optional.empty();

  public DesignAdjustment(Subject subject, SamplingDesign design) {
    this.subject = subject;
    this.design = design;
    likelihood = subject.likelihood();
    position = new JointPosition(likelihood);
  }

  /** Takes some of the draws, end to end. */
  public void observe(double[] batch) {
    for (DoubleBuffer in = DoubleBuffer.wrap(batch); in.hasRemaining(); ) {
      subject.state().read(in);
      draws.observe(subject.state().toArray());
      positions.observe(position.read());
    }
  }

  /** Measures the scores and the curvature at the draws' mean. */
  public void fit() {
    subject.state().read(DoubleBuffer.wrap(draws.means()));
    position.moveTo(positions.means());
    Information outerProducts = position.newInformation();
    likelihood.forEachScore(
        (score, row) -> outerProducts.addOuter(design.areas()[row], score, design.weight(row)));
    Information prior = position.newInformation();
    likelihood.addPriorInformation(prior);
    Information curvature =
        sound(
            ObservedInformation.of(likelihood, position, precisions(outerProducts, prior)),
            outerProducts);
    var response = new FieldResponse(position, curvature);
    var sandwich = new Sandwich(design, position.globals());
    var areas = new AreaDesignEffects(design, position);
    double[] projected = new double[position.globals()];
    likelihood.forEachScore(
        (score, row) -> {
          response.project(score, design.areas()[row], projected);
          sandwich.add(row, projected);
          areas.add(row, score);
        });
    DMatrixRMaj map =
        sandwich.map(
            response.project(curvature),
            response.project(outerProducts),
            Dense.plus(prior.firstGlobals(projected.length), 1, response.priorCurvature(curvature)),
            likelihood.flatDirections());
    fitted =
        Optional.of(new Stretch(map, response, areas.stretches(curvature, positions.variances())));
  }

  /** Returns a rough precision of each field's column, and then of each global. */
  private double[] precisions(Information outerProducts, Information prior) {
    double[] variances = positions.variances();
    DoubleStream ofColumns =
        IntStream.range(0, position.columns())
            .mapToDouble(
                column ->
                    IntStream.range(0, position.areas())
                        .mapToDouble(area -> 1 / variances[position.index(column, area)])
                        .average()
                        .orElseThrow());
    DoubleStream ofGlobals =
        IntStream.range(0, position.globals())
            .mapToDouble(i -> outerProducts.atGlobals(i, i) + prior.atGlobals(i, i));
    return DoubleStream.concat(ofColumns, ofGlobals).toArray();
  }

  /** Within an area a mixture can have two modes, and their mean then lies in a valley. */
  private Information sound(Information curvature, Information outerProducts) {
    for (double blend : BLENDS) {
      if (FieldResponse.exists(
          position, curvature.blend(1 - blend, blend - MARGIN, outerProducts))) {
        return curvature.blend(1 - blend, blend, outerProducts);
      }
    }
    return outerProducts;
  }

  /** Returns some of the draws, stretched. */
  public double[] stretch(double[] batch) {
    DoubleBuffer out = DoubleBuffer.allocate(batch.length);
    for (DoubleBuffer in = DoubleBuffer.wrap(batch); in.hasRemaining(); ) {
      Workers.stopIfCancelled();
      subject.state().read(in);
      position.moveTo(stretched(position.read(), fitted.orElseThrow()));
      position.fields().forEach(MultivariateField::imposeZeroSum);
      subject.updateShares().run();
      subject.state().write(out);
    }
    return out.array();
  }

  private double[] stretched(double[] at, Stretch stretch) {
    Vectors.addScaled(-1, positions.means(), at, at.length);
    double[] before = Arrays.copyOfRange(at, position.fieldValues(), at.length);
    double[] after = Dense.times(stretch.ofGlobals, before);
    System.arraycopy(after, 0, at, position.fieldValues(), after.length);
    for (int value = 0; value < position.fieldValues(); value++) {
      double own = at[value] + stretch.response.fall(value, before);
      at[value] = stretch.ofFields[value] * own - stretch.response.fall(value, after);
    }
    Vectors.addScaled(1, positions.means(), at, at.length);
    return at;
  }
}
