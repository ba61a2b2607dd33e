package spatlatent.model.survey;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.BiConsumer;
import spatlatent.latent.LinearPredictor;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.testing.Claims;

/** A part of a {@link Simulated} survey's state that a step may claim to update. */
enum Part {
  FIRST_ITEM_OF_FIRST_COMPONENT((state, out) -> out.put(state.items.coefficients[0][0])),
  NOMINAL_ITEM(
      (state, out) ->
          Arrays.stream(state.items.coefficients).forEach(own -> out.put(own[2]).put(own[3]))),
  CATEGORICAL_ITEMS(Part::categoricalItems),
  THRESHOLDS((state, out) -> out.put(state.items.thresholds[1], 1, 2)),
  NUMERIC_ITEM(Part::numericItem),
  WEIGHTS(
      (state, out) ->
          state
              .mixing
              .logOdds()
              .forEach(
                  own -> {
                    out.put(own.response(0).coefficients());
                    own.fields().forEach(field -> Claims.values(field, out));
                  })),
  UNIT_EFFECTS(Part::unitEffects),
  WEIGHT_HYPERPARAMETERS(
      (state, out) -> state.mixing.fields().forEach(field -> Claims.hyperparameters(field, out)));

  private static final int NUMERIC_DIM = 4;

  private final BiConsumer<SurveyState, DoubleBuffer> writer;

  Part(BiConsumer<SurveyState, DoubleBuffer> writer) {
    this.writer = writer;
  }

  void write(SurveyState state, DoubleBuffer out) {
    writer.accept(state, out);
  }

  /** Leaves out the first item's second loading, which is pinned at zero. */
  private static void categoricalItems(SurveyState state, DoubleBuffer out) {
    for (double[][] component : state.items.coefficients) {
      out.put(component[0], 0, Math.min(2, component[0].length));
      for (int dim = 1; dim < NUMERIC_DIM; dim++) {
        out.put(component[dim]);
      }
    }
  }

  private static void numericItem(SurveyState state, DoubleBuffer out) {
    for (double[][] component : state.items.coefficients) {
      out.put(component[NUMERIC_DIM]);
    }
    out.put(state.items.variances[NUMERIC_DIM]);
  }

  private static void unitEffects(SurveyState state, DoubleBuffer out) {
    for (LinearPredictor logOdds : state.mixing.logOdds()) {
      if (logOdds.groupField().isPresent()) {
        out.put(logOdds.response(0).coefficients()[0]);
        Claims.valuesAndCovariance(logOdds.groupField().get(), out);
        return;
      }
    }
  }
}
