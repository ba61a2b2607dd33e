package spatlatent.model.survey.likelihood;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spatlatent.latent.FieldLikelihood.Block;
import spatlatent.latent.FieldLikelihood.FieldBlock;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.SurveyState;

/** The {@link TraitRegression}'s part of a {@link SurveyLikelihood}. */
final class TraitTerms {
  private final SurveyData data;
  private final SurveyState state;
  private final int factors;
  private final double[] variances;
  private final List<Block> globals = new ArrayList<>();
  private final List<FieldBlock> fields = new ArrayList<>();

  /** By component and factor together, as the globals are. */
  private final List<TermValues> gradients = new ArrayList<>();

  /** The same, and then by pattern: its rows' gradient in their mean. */
  private final double[][] residuals;

  TraitTerms(SurveyData data, SurveyState state) {
    this.data = data;
    this.state = state;
    factors = state.prior.factors();
    variances = state.prior.traits().variances();
    for (LinearPredictor means : state.traits.means()) {
      List<TermValues> own = means.zeros();
      means.enlist(own, globals, fields);
      gradients.addAll(own);
    }
    residuals = new double[gradients.size()][data.patterns()];
  }

  List<Block> globals() {
    return globals;
  }

  List<FieldBlock> fields() {
    return fields;
  }

  int size() {
    return globals.size() * variances.length;
  }

  IntStream globalOwners() {
    return IntStream.range(0, size()).map(i -> i / (factors * variances.length));
  }

  IntStream fieldOwners() {
    return IntStream.range(0, fields.size()).map(i -> i * gradients.size() / fields.size());
  }

  /** Takes the pattern that a pass is at. */
  void observe(int pattern, SurveyPass pass) {
    for (int i = 0; i < residuals.length; i++) {
      residuals[i][pattern] = data.size(pattern) * pass.traitResidual(i / factors, i % factors);
    }
  }

  /** Adds the gradient, after all patterns have been observed. */
  void addGradient() {
    for (int i = 0; i < residuals.length; i++) {
      double[] own = residuals[i];
      data.addTotals(data.traitBlocks(), pattern -> own[pattern], gradients.get(i));
    }
  }

  /** Puts one row's score among the fields' and among the globals', at their positions. */
  void putScore(int pattern, SurveyPass pass, DoubleBuffer ofFields, DoubleBuffer ofGlobals) {
    for (int i = 0; i < residuals.length; i++) {
      RegressorBlock block = data.traitBlocks().get(pattern / RegressorBlock.CAPACITY);
      double residual = pass.traitResidual(i / factors, i % factors);
      for (int term = 0; term < variances.length; term++) {
        ofGlobals.put(residual * block.column(term)[pattern % RegressorBlock.CAPACITY]);
      }
      for (int field = 0; field < fields.size() / residuals.length; field++) {
        ofFields.put(residual);
      }
    }
  }

  /** Returns the coefficients' log prior, and adds its gradient. */
  double logPrior() {
    double sum = 0;
    for (Block block : globals) {
      for (int term = 0; term < variances.length; term++) {
        double slope = block.values()[term] / variances[term];
        sum -= 0.5 * slope * block.values()[term];
        block.gradient()[term] -= slope;
      }
    }
    return sum;
  }

  DoubleStream priorCurvatures() {
    return IntStream.range(0, size()).mapToDouble(i -> 1 / variances[i % variances.length]);
  }

  /** Returns how the coefficients follow as two of a component's factors, from 0, turn. */
  double[] rotation(int component, int one, int other) {
    double[] direction = new double[size()];
    int first = component * factors * variances.length;
    for (int term = 0; term < variances.length; term++) {
      direction[first + one * variances.length + term] =
          state.traits.coefficients(component, other)[term];
      direction[first + other * variances.length + term] =
          -state.traits.coefficients(component, one)[term];
    }
    return direction;
  }
}
