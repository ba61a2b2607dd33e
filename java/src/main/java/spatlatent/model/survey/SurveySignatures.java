package spatlatent.model.survey;

import java.nio.DoubleBuffer;
import spatlatent.cluster.Relabellable;
import spatlatent.math.NamedArrays;

/** Stored draws of the survey model, told apart by the memberships that each one keeps. */
public final class SurveySignatures implements Relabellable {
  private final SurveyState state;

  public SurveySignatures(SurveySpec spec, NamedArrays arrays) {
    state = new SurveyState(SurveyPrior.from(spec, arrays));
  }

  @Override
  public int components() {
    return state.prior.components();
  }

  @Override
  public int rows() {
    return state.prior.signatureRows();
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
  }

  @Override
  public double[][] memberships() {
    return state.signature;
  }

  @Override
  public void writeReordered(int[] order, DoubleBuffer out) {
    state.reordered(order).write(out);
  }
}
