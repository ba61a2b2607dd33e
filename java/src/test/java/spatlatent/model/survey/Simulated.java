package spatlatent.model.survey;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.field.FieldSpec;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.steps.SurveyPriorDraws;
import spatlatent.testing.FieldSpecs;

/** One exact draw of the parameters and answers of a survey with an item of every kind. */
final class Simulated {
  static final int ROWS = 12;
  static final int[] LEVELS = {2, 4, 3, 0};

  final SurveySpec spec;
  final double[] draw;
  final int[] labels = new int[ROWS];
  final double[][] traits = new double[ROWS][];
  private final double[] answers = new double[ROWS * LEVELS.length];

  private final boolean mixedPriors;

  Simulated(SurveySpec spec, Rng rng) {
    this(spec, false, rng);
  }

  private Simulated(SurveySpec spec, boolean mixedPriors, Rng rng) {
    this.spec = spec;
    this.mixedPriors = mixedPriors;
    SurveyModel empty = model(1);
    var source = new SurveyPriorDraws(empty.prior(), empty.data());
    source.draw(rng);
    var state = new SurveyState(empty.prior());
    state.read(DoubleBuffer.wrap(source.state().toArray()));
    pinFirstItem(state);
    draw = state.toArray();
    for (int row = 0; row < ROWS; row++) {
      drawRow(state, row, rng);
    }
    answers[1] = Double.NaN;
    answers[2 * ROWS + 2] = Double.NaN;
    answers[3 * ROWS + 3] = Double.NaN;
  }

  /** Its categorical items may be sharp, and the scale of its error variance has a prior. */
  static Simulated withMixedPriors(SurveySpec spec, Rng rng) {
    return new Simulated(spec, true, rng);
  }

  static SurveySpec spec(int factors, boolean dirichlet, boolean augmented) {
    return new SurveySpec(
        2, factors, false, dirichlet ? FieldSpec.NONE : FieldSpecs.INTRINSIC, augmented, 2, false);
  }

  /** Each area has two sampling units of unequal weight, with effects of their own. */
  static SurveySpec withUnits(int factors) {
    return new SurveySpec(2, factors, false, FieldSpecs.INDEPENDENT, false, 2, false);
  }

  private boolean hasUnits() {
    return spec.mixingField().equals(FieldSpecs.INDEPENDENT);
  }

  /** The second component is spare, and often empty. */
  static SurveySpec sparse(int factors) {
    return new SurveySpec(2, factors, true, FieldSpecs.INTRINSIC, false, 2, false);
  }

  /** The rotation's pivot must not depend on the draw. */
  private static void pinFirstItem(SurveyState state) {
    for (int k = 0; state.prior.factors() == 2 && k < state.prior.components(); k++) {
      double[][] own = state.items.coefficients[k];
      double length = Math.hypot(own[0][1], own[0][2]);
      double cosine = own[0][1] / length;
      double sine = own[0][2] / length;
      for (double[] row : own) {
        double first = row[1];
        row[1] = cosine * first + sine * row[2];
        row[2] = cosine * row[2] - sine * first;
      }
      own[0][2] = 0;
    }
  }

  private double[] covariates(int row) {
    return !spec.mixingField().isPresent() ? new double[] {1} : new double[] {1, Math.cos(row)};
  }

  private static int area(int row) {
    return row * 3 / ROWS;
  }

  private void drawRow(SurveyState state, int row, Rng rng) {
    double logOdds =
        state.mixing.logOdds().get(0).response(0).at(covariates(row), area(row), row / 2);
    int component = rng.uniform() * (1 + Math.exp(logOdds)) < 1 ? 0 : 1;
    labels[row] = component;
    traits[row] = rng.normals(spec.factors() + 1);
    traits[row][0] = 1;
    double[] latent = new double[5];
    Arrays.setAll(
        latent,
        dim ->
            state.items.mean(component, dim, traits[row])
                + Math.sqrt(state.items.variances[dim]) * rng.normal());
    answers[row] = latent[0] > 0 ? 1 : 0;
    answers[ROWS + row] =
        Arrays.stream(state.items.thresholds[1]).filter(cut -> latent[1] > cut).count();
    answers[2 * ROWS + row] =
        Math.max(latent[2], latent[3]) < 0 ? 0 : latent[2] > latent[3] ? 1 : 2;
    answers[3 * ROWS + row] = 5 + 2 * latent[4];
  }

  /** Returns the arrays, with every prior's scale multiplied. */
  NamedArrays arrays(double distortion) {
    var arrays = new NamedArrays();
    arrays.put("itemKind", 0, 0, 1, 2);
    arrays.put("itemLevels", Arrays.stream(LEVELS).asDoubleStream().toArray());
    arrays.put("centre", 0, 0, 0, 0, 5);
    arrays.put("scale", 1, 1, 1, 1, 2);
    arrays.put("meanCentre", 0.2, 0.8, 0, -0.2, 0.1);
    arrays.put(
        "meanVariance", DoubleStream.of(1, 0.8, 1, 0.7, 1).map(v -> v * distortion).toArray());
    arrays.put(
        "loadingVariance",
        DoubleStream.of(0.5, 0.4, 0.3, 0.4, 0.2).map(v -> v * distortion).toArray());
    arrays.put("gapRate", 1.5 / distortion);
    arrays.put("errorShape", 5);
    arrays.put("errorRate", 1, 1, 1, 1, 3 * distortion);
    if (mixedPriors) {
      for (String name : new String[] {"meanVariance", "loadingVariance"}) {
        double[] wider = arrays.get(name).clone();
        Vectors.scale(6, wider, wider, wider.length - 1);
        arrays.put("sharp." + name, wider);
      }
      arrays.put("errorFloor", 0, 0, 0, 0, 0.5 * distortion);
    }
    if (spec.sparse() || !spec.mixingField().isPresent()) {
      arrays.put("mixing.concentration", (spec.sparse() ? 0.4 : 2) / distortion);
      arrays.put(
          "mixing.covariateMeans", Arrays.copyOf(new double[] {1, 0.2}, covariates(0).length));
    }
    arrays.put("areas", 3);
    arrays.put("edgeFrom", 0, 1);
    arrays.put("edgeTo", 1, 2);
    arrays.put("edgeWeight", 1, 1);
    arrays.put("area", IntStream.range(0, ROWS).mapToDouble(Simulated::area).toArray());
    arrays.put("answers", answers.clone());
    int terms = covariates(0).length;
    arrays.put(
        "mixing.regressors",
        IntStream.range(0, terms * ROWS)
            .mapToDouble(i -> covariates(i % ROWS)[i / ROWS])
            .toArray());
    arrays.put("mixing.coefficientMean", new double[terms]);
    arrays.put(
        "mixing.coefficientPrecision",
        CommonOps_DDRM.diag(Arrays.copyOf(new double[] {1 / distortion, 2}, terms)).data);
    if (hasUnits()) {
      arrays.put("group", IntStream.range(0, ROWS).map(row -> row / 2).asDoubleStream().toArray());
      arrays.put("mixing.group.areas", 6);
      arrays.put("mixing.group.unitWeights", 0.4, 1, 2, 0.7, 1.5, 1);
      arrays.put("mixing.group.fieldDf", 8);
      arrays.put("mixing.group.fieldScale", 5 * distortion);
    }
    arrays.put("mixing.fieldDf", 8);
    arrays.put("mixing.fieldScale", 4 * distortion);
    return arrays;
  }

  /**
   * Returns these rows in the order in which the engine sorted them. Their numeric answers tell
   * them apart.
   */
  int[] rowsInOrderOf(SurveyData data) {
    var numeric = new Item(3, Item.Kind.NUMERIC, 0, 4);
    return Arrays.stream(data.patternOfRows())
        .map(pattern -> rowWith(5 + 2 * data.value(pattern, numeric)))
        .toArray();
  }

  private int rowWith(double numeric) {
    // Row 3 is the one without it.
    return IntStream.range(0, ROWS)
        .filter(row -> Math.abs(answers[3 * ROWS + row] - numeric) < 1e-12)
        .findFirst()
        .orElse(3);
  }

  SurveyModel model(double distortion) {
    return new SurveyModel(spec, arrays(distortion));
  }

  SurveyState state(SurveyModel model) {
    var state = new SurveyState(model.prior());
    state.read(DoubleBuffer.wrap(draw));
    return state;
  }
}
