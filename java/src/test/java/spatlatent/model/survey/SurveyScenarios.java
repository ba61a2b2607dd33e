package spatlatent.model.survey;

import static spatlatent.model.survey.Questions.Question.BINARY;
import static spatlatent.model.survey.Questions.Question.NOMINAL;
import static spatlatent.model.survey.Questions.Question.NUMERIC;
import static spatlatent.model.survey.Questions.Question.ORDINAL;

import java.util.List;
import spatlatent.field.FieldSpec;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Invariance.Trial;
import spatlatent.testing.Scenario;

/** The models on which the survey model's plan is proved whole. Few items keep them quick. */
public final class SurveyScenarios {
  private static final double USUALLY_LARGE = Thresholds.USUAL.of(Threshold.LARGE_SURVEY_PATTERNS);

  private SurveyScenarios() {}

  public static List<Scenario> all() {
    var twoBinary = new Questions(12, BINARY, BINARY);
    var withNumber = new Questions(12, BINARY, NUMERIC);
    return List.of(
        of(
            "latent classes of many rows",
            spec(2, 0, FieldSpec.NONE),
            new Questions(150, BINARY, ORDINAL, NOMINAL),
            false,
            Threshold.DENSE_METRIC_COEFFICIENTS),
        of(
            "nominal items",
            spec(2, 1, FieldSpec.NONE),
            new Questions(10, BINARY, NOMINAL),
            false,
            Threshold.LARGE_SURVEY_PATTERNS,
            Threshold.RARE_LEVEL_ROWS),
        of(
            "a numeric item",
            spec(2, 1, FieldSpec.NONE),
            new Questions(12, ORDINAL, NUMERIC),
            false,
            Threshold.INTEGRATED_FACTORS,
            Threshold.NUMERIC_ITEM_SHARE),
        of(
            "three factors",
            spec(1, 3, FieldSpec.NONE),
            new Questions(12, ORDINAL, ORDINAL),
            false,
            Threshold.ANALYSED_COORDINATES),
        of("a BYM2 field", spec(2, 0, FieldSpec.of("bym2")), twoBinary, false),
        of("weighted sampling units", Simulated.withUnits(0), twoBinary, true),
        of("weighted ordinal items", spec(2, 0, FieldSpec.NONE), new Questions(12, ORDINAL), true),
        of("sparse with sampling units", Simulated.sparseWithUnits(0), withNumber, false),
        of("sparse and weighted", Simulated.sparseWithUnits(0), withNumber, true),
        of(
            "shifted items and two traits",
            spec(1, 2, FieldSpec.NONE),
            withNumber.comparingGroups(),
            false),
        of(
            "a field on the trait",
            withTraitField(1, false, FieldSpecs.INTRINSIC),
            new Questions(12, BINARY, ORDINAL),
            false),
        of(
            "weighted units on sparse traits",
            withTraitField(2, true, FieldSpecs.INDEPENDENT),
            twoBinary,
            true));
  }

  static SurveySpec withTraitField(int components, boolean sparse, FieldSpec field) {
    return new SurveySpec(components, 1, sparse, FieldSpec.NONE, false, 2, false, field);
  }

  private static SurveySpec spec(int components, int factors, FieldSpec field) {
    return new SurveySpec(components, factors, false, field, false, 2, false, FieldSpec.NONE);
  }

  private static Scenario of(
      String name, SurveySpec spec, Questions questions, boolean weighted, Threshold... switches) {
    return new Scenario(
        "survey: " + name,
        (thresholds, fault, rng) -> {
          var chain =
              new AtTruth(new Simulated(spec, questions, spec.factors() > 0, rng), fault, rng);
          chain.weighted = weighted;
          // No number of coefficients may cost a weighted plan its Hamiltonian step.
          chain.thresholds =
              weighted
                  ? thresholds.with(Threshold.DENSE_METRIC_COEFFICIENTS, 0)
                  : largeUnlessForced(thresholds);
          return new Scenario.Subject(
              new Trial(
                  () -> chain.tunedChain().step(),
                  () -> chain.statistics(inOrder(chain.current()))),
              () -> chain.tunedChain().plan());
        },
        switches);
  }

  /** Only a large survey has the steps that other switches choose between. */
  private static Thresholds largeUnlessForced(Thresholds thresholds) {
    boolean forced = thresholds.of(Threshold.LARGE_SURVEY_PATTERNS) != USUALLY_LARGE;
    return forced ? thresholds : thresholds.with(Threshold.LARGE_SURVEY_PATTERNS, 0);
  }

  /** The plan renumbers latent classes that all have one prior, so they are compared by rank. */
  private static SurveyState inOrder(SurveyState state) {
    double[][][] classes = state.items.coefficients;
    return state.prior.factors() == 0 && state.prior.mixing().isConstant()
        ? state.reordered(Vectors.falling(classes.length, k -> classes[k][0][0]))
        : state;
  }
}
