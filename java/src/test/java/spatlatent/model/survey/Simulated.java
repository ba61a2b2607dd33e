package spatlatent.model.survey;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.field.FieldSpec;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.steps.RowTraits;
import spatlatent.model.survey.steps.SurveyPriorDraws;
import spatlatent.testing.Fault;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.SplitRows;

/** One exact draw of the parameters and answers of a survey. */
final class Simulated {
  static final int ROWS = Questions.EVERY_KIND.rows();

  /** How far the priors or the weights of a broken twin are from the true ones. */
  private static final double DISTORTION = 5;

  private static final double NUMERIC_CENTRE = 5;
  private static final double NUMERIC_SCALE = 2;

  final SurveySpec spec;
  final double[] draw;
  final RowTraits rows;
  private final Questions questions;
  private final double[] answers;
  private final boolean mixedPriors;
  private final SurveyModel unanswered;

  Simulated(SurveySpec spec, Rng rng) {
    this(spec, Questions.EVERY_KIND, false, rng);
  }

  /** Under mixed priors items may be sharp, and the scale of an error variance has a prior. */
  Simulated(SurveySpec spec, Questions questions, boolean mixedPriors, Rng rng) {
    this.spec = spec;
    this.questions = questions;
    this.mixedPriors = mixedPriors;
    int count = questions.rows();
    rows = new RowTraits(new int[count], new double[count][]);
    answers = new double[count * questions.items().size()];
    unanswered = model(1);
    SurveyState state = drawPrior(rng);
    draw = state.toArray();
    for (int row = 0; row < count; row++) {
      drawRow(state, row, rng);
    }
    answers[1] = Double.NaN;
    for (int item = 2; item < questions.items().size(); item++) {
      answers[item * count + item] = Double.NaN;
    }
  }

  static Simulated withMixedPriors(SurveySpec spec, Rng rng) {
    return new Simulated(spec, Questions.EVERY_KIND, true, rng);
  }

  SurveyState drawPrior(Rng rng) {
    var source = new SurveyPriorDraws(unanswered.prior(), unanswered.data());
    source.draw(rng);
    var state = new SurveyState(unanswered.prior());
    state.read(DoubleBuffer.wrap(source.state().toArray()));
    pinFirstItem(state);
    return state;
  }

  static SurveySpec spec(int factors, boolean dirichlet, boolean augmented) {
    return new SurveySpec(
        2,
        factors,
        false,
        dirichlet ? FieldSpec.NONE : FieldSpecs.INTRINSIC,
        augmented,
        2,
        false,
        FieldSpec.NONE);
  }

  /** Each area has two sampling units of unequal weight, with effects of their own. */
  static SurveySpec withUnits(int factors) {
    return new SurveySpec(
        2, factors, false, FieldSpecs.INDEPENDENT, false, 2, false, FieldSpec.NONE);
  }

  private boolean hasUnits() {
    return spec.mixingField().equals(FieldSpecs.INDEPENDENT);
  }

  /** The second component is spare, and often empty. */
  static SurveySpec sparse(int factors) {
    return new SurveySpec(2, factors, true, FieldSpecs.INTRINSIC, false, 2, false, FieldSpec.NONE);
  }

  /** The third component is spare, and any may be empty. */
  static SurveySpec sparseWithUnits(int factors) {
    return new SurveySpec(
        3, factors, true, FieldSpecs.INDEPENDENT, false, 2, false, FieldSpec.NONE);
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
      double[] ofFirst = state.traits.coefficients(k, 0);
      double[] ofSecond = state.traits.coefficients(k, 1);
      for (int term = 0; term < ofFirst.length; term++) {
        double first = ofFirst[term];
        ofFirst[term] = cosine * first + sine * ofSecond[term];
        ofSecond[term] = cosine * ofSecond[term] - sine * first;
      }
    }
  }

  private double[] covariates(int row) {
    return !spec.mixingField().isPresent() ? new double[] {1} : new double[] {1, Math.cos(row)};
  }

  private static double traitCovariate(int row) {
    return Math.sin(Math.floorDiv(row, 2) + 1);
  }

  private static double difCovariate(int row) {
    return row % 3 == 0 ? 1 : -0.5;
  }

  private int area(int row) {
    return row * 3 / questions.rows();
  }

  private int group(int row) {
    return row * 6 / questions.rows();
  }

  private void drawRow(SurveyState state, int row, Rng rng) {
    double[] logOdds = new double[spec.components()];
    state.mixing.predict(covariates(row), area(row), group(row), logOdds);
    int component = rng.categoryOfLogs(logOdds, logOdds.length);
    double[] traits = rng.normals(spec.factors() + 1);
    traits[0] = 1;
    for (int f = 0; f < spec.factors(); f++) {
      traits[f + 1] +=
          state.traits.mean(
              component, f, new double[] {traitCovariate(row)}, area(row), group(row));
    }
    double[] difRegressors =
        questions.compared() ? new double[] {difCovariate(row)} : new double[0];
    rows.labels()[row] = component;
    rows.traits()[row] = traits;
    for (Item item : state.prior.items()) {
      double[] latent = new double[item.dims()];
      for (int i = 0; i < latent.length; i++) {
        int dim = item.firstDim() + i;
        latent[i] =
            state.items.mean(component, dim, traits)
                + state.shift(dim, difRegressors)
                + Math.sqrt(state.items.variances[dim]) * rng.normal();
      }
      answers[item.index() * questions.rows() + row] =
          switch (item.kind()) {
            case ORDINAL ->
                Arrays.stream(state.items.thresholds[item.index()])
                    .filter(cut -> latent[0] > cut)
                    .count();
            case NOMINAL ->
                Vectors.order(Vectors.concatenate(new double[1], latent))[latent.length];
            case NUMERIC -> NUMERIC_CENTRE + NUMERIC_SCALE * latent[0];
          };
    }
  }

  /** Returns the arrays, with every prior's scale multiplied. */
  NamedArrays arrays(double distortion) {
    var arrays = new NamedArrays();
    arrays.put("itemKind", questions.kinds());
    arrays.put("itemLevels", questions.levels());
    arrays.put("centre", questions.byDim(NUMERIC_CENTRE, 0));
    arrays.put("scale", questions.byDim(NUMERIC_SCALE, 1));
    arrays.put("meanCentre", questions.byDim(0.1, 0.2, 0.8, 0, -0.2));
    putVariances(arrays, "meanVariance", distortion, questions.byDim(1, 1, 0.8, 1, 0.7));
    putVariances(arrays, "loadingVariance", distortion, questions.byDim(0.2, 0.5, 0.4, 0.3, 0.4));
    arrays.put("gapRate", 1.5 / distortion);
    arrays.put("errorShape", 5);
    arrays.put("errorRate", questions.byDim(3 * distortion, 1));
    if (mixedPriors) {
      arrays.put("errorFloor", questions.byDim(0.5 * distortion, 0));
    }
    arrays.put("answers", answers.clone());
    putMixing(arrays, distortion);
    if (questions.compared()) {
      arrays.put("dif.scale", 0.1 * distortion);
      arrays.put("dif.regressors", byRow(Simulated::difCovariate));
    }
    if (spec.factors() > 0 && (questions.compared() || spec.traitField().isPresent())) {
      putTrait(arrays.within("trait"), distortion);
    }
    if (spec.traitField().equals(FieldSpecs.INDEPENDENT)) {
      arrays.put("group", byRow(this::group));
      putUnits(arrays.within("trait"), distortion);
    }
    return arrays;
  }

  private double[] byRow(IntToDoubleFunction value) {
    return IntStream.range(0, questions.rows()).mapToDouble(value).toArray();
  }

  private void putTrait(NamedArrays arrays, double distortion) {
    arrays.put("variance", distortion);
    arrays.put("regressors", byRow(Simulated::traitCovariate));
    putField(arrays, distortion);
  }

  private static void putField(NamedArrays arrays, double distortion) {
    arrays.put("parameterRange", 0, 1, 0);
    arrays.put("fieldDf", 8);
    arrays.put("fieldScale", 4 * distortion);
  }

  private static void putUnits(NamedArrays arrays, double distortion) {
    arrays.put("group.areas", 6);
    arrays.put("group.unitWeights", 0.4, 1, 2, 0.7, 1.5, 1);
    arrays.put("group.fieldDf", 8);
    arrays.put("group.fieldScale", 5 * distortion);
  }

  private void putVariances(
      NamedArrays arrays, String name, double distortion, double[] variances) {
    Vectors.scale(distortion, variances, variances, variances.length);
    arrays.put(name, variances);
    if (mixedPriors) {
      double[] sharp = questions.byDim(1, 6);
      Vectors.multiply(sharp, variances, sharp, sharp.length);
      arrays.put("sharp." + name, sharp);
    }
  }

  private void putMixing(NamedArrays arrays, double distortion) {
    int count = questions.rows();
    if (spec.sparse() || !spec.mixingField().isPresent()) {
      arrays.put("mixing.concentration", (spec.sparse() ? 0.25 : 2) / distortion);
      arrays.put(
          "mixing.covariateMeans", Arrays.copyOf(new double[] {1, 0.2}, covariates(0).length));
    }
    arrays.put("areas", 3);
    arrays.put("edgeFrom", 0, 1);
    arrays.put("edgeTo", 1, 2);
    arrays.put("edgeWeight", 1, 1);
    arrays.put("area", byRow(this::area));
    int terms = covariates(0).length;
    arrays.put(
        "mixing.regressors",
        IntStream.range(0, terms * count)
            .mapToDouble(i -> covariates(i % count)[i / count])
            .toArray());
    arrays.put("mixing.coefficientMean", new double[terms]);
    arrays.put(
        "mixing.coefficientPrecision",
        CommonOps_DDRM.diag(Arrays.copyOf(new double[] {1 / distortion, 2}, terms)).data);
    if (hasUnits()) {
      arrays.put("group", byRow(this::group));
      putUnits(arrays.within("mixing"), distortion);
    }
    putField(arrays.within("mixing"), distortion);
  }

  /**
   * Returns the model that a step is given. A broken likelihood reverses every answer or, if the
   * rows are split into weighted ones, counts each too often.
   */
  SurveyModel model(Fault fault, boolean weighted) {
    NamedArrays arrays = arrays(fault == Fault.PRIOR ? DISTORTION : 1);
    if (weighted) {
      return new SurveyModel(
          spec, SplitRows.of(arrays, fault == Fault.LIKELIHOOD ? DISTORTION : 1));
    }
    double[] given = arrays.get("answers");
    double[] levels = questions.levels();
    for (int i = 0; fault == Fault.LIKELIHOOD && i < given.length; i++) {
      double own = levels[i / questions.rows()];
      given[i] = (own == 0 ? 2 * NUMERIC_CENTRE : own - 1) - given[i];
    }
    return new SurveyModel(spec, arrays);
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
