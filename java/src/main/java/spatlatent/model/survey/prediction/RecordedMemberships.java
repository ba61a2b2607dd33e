package spatlatent.model.survey.prediction;

import java.nio.DoubleBuffer;
import spatlatent.alignment.Relabellable;
import spatlatent.math.NamedArrays;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;

/** Stored draws of the survey model, told apart by the memberships that each one keeps. */
public final class RecordedMemberships implements Relabellable {
  private final SurveyState state;

  public RecordedMemberships(SurveySpec spec, NamedArrays arrays) {
    state = new SurveyState(SurveyPrior.from(spec, arrays));
  }

  @Override
  public int components() {
    return state.prior.components();
  }

  @Override
  public int rows() {
    return state.prior.recordedRows();
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
  }

  @Override
  public double[][] memberships() {
    return state.memberships;
  }

  @Override
  public void writeReordered(int[] order, DoubleBuffer out) {
    state.reordered(order).write(out);
  }
}
