package spatlatent.model.outcome;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import spatlatent.design.ScoredLikelihood;
import spatlatent.latent.Information;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.NewtonLikelihood;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.CorrelationCoordinates;
import spatlatent.math.Dense;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * The likelihood of the outcomes and of the first fit's evidence. Its variables are the outcome's
 * field, the latent variable's fields, the outcome's coefficients, any log variance of its errors,
 * the latent variable's coefficients, and a trait's log spread.
 */
final class OutcomeLikelihood implements NewtonLikelihood, ScoredLikelihood {
  private final OutcomeData data;
  private final OutcomeState state;
  private final OutcomePass pass;
  private final Optional<CorrelationCoordinates> errors;
  private final TermValues meanGradient;
  private final int[] terms;
  private final Block coefficients;

  /** Empty if the latent variable is held. */
  private final List<TermValues> latentGradients = new ArrayList<>();

  private final double[] errorGradient;
  private final double[] spreadGradient;
  private final List<Block> globals = new ArrayList<>();
  private final List<FieldBlock> fields = new ArrayList<>();

  /** By variable and row. */
  private final double[][] scores;

  private final double[] work = new double[RegressorBlock.CAPACITY];

  /** Takes the outcome's coefficients that are among its variables. */
  OutcomeLikelihood(
      OutcomeData data, OutcomeState state, int[] terms, boolean movesErrors, boolean movesLatent) {
    this.data = data;
    this.state = state;
    pass = new OutcomePass(data, state);
    this.terms = terms;
    meanGradient = enlist(state.means);
    coefficients = new Block(new double[terms.length], new double[terms.length]);
    globals.set(0, coefficients);
    errors =
        Optional.of(new CorrelationCoordinates(state.prior.errors())).filter(own -> movesErrors);
    errorGradient = new double[errors.map(own -> own.values().length).orElse(0)];
    errors.ifPresent(own -> globals.add(new Block(own.values(), errorGradient)));
    state.latent.stream()
        .filter(own -> movesLatent)
        .map(this::enlist)
        .forEach(latentGradients::add);
    spreadGradient = new double[state.logSpread.length];
    globals.add(new Block(state.logSpread, spreadGradient));
    int variables = fields.size() + globals.stream().mapToInt(own -> own.values().length).sum();
    scores = new double[variables][RegressorBlock.CAPACITY];
  }

  private TermValues enlist(LinearPredictor predictor) {
    List<TermValues> gradients = predictor.zeros();
    predictor.enlist(gradients, globals, fields);
    return gradients.get(0);
  }

  @Override
  public List<Block> globals() {
    return globals;
  }

  @Override
  public List<FieldBlock> fields() {
    return fields;
  }

  @Override
  public void unconstrain() {
    Arrays.setAll(coefficients.values(), j -> state.means.response(0).coefficients()[terms[j]]);
    errors.filter(own -> errorGradient.length > 0).ifPresent(own -> own.set(state.errors()));
  }

  @Override
  public void constrain() {
    for (int j = 0; j < terms.length; j++) {
      state.means.response(0).coefficients()[terms[j]] = coefficients.values()[j];
    }
    errors
        .filter(own -> errorGradient.length > 0)
        .ifPresent(own -> state.setErrors(own.covariance()));
  }

  @Override
  public double logDensity(boolean valueWanted) {
    return run(valueWanted, block -> {});
  }

  @Override
  public void expand(Information information) {
    run(
        false,
        block -> {
          data.index.ifPresent(own -> pass.takeRootsOfCurvatures(block));
          gatherScores(block);
          Arrays.setAll(work, i -> i < block.rows() ? Math.sqrt(block.weights()[i]) : 0);
          Arrays.stream(scores).forEach(own -> Vectors.multiply(own, work, own, block.rows()));
          addOuterProducts(block.latent(), information);
        });
    data.index
        .filter(own -> !latentGradients.isEmpty())
        .ifPresent(own -> addEvidence(own, information));
    addPriorInformation(information);
  }

  private void addOuterProducts(RegressorBlock rows, Information information) {
    Work.add(0.25 * rows.size() * scores.length * scores.length);
    information.addOuterProducts(scores, rows, new Runs(rows.size(), row -> true));
  }

  private void addEvidence(IndexEvidence evidence, Information information) {
    Arrays.stream(scores).forEach(own -> Arrays.fill(own, 0));
    int area = 0;
    for (RegressorBlock block : evidence.blocks()) {
      for (int i = 0; i < block.size(); i++) {
        work[i] = Math.sqrt(evidence.precision(area++));
      }
      setLatentScores(0, work, block);
      addOuterProducts(block, information);
    }
  }

  private double run(boolean valueWanted, Consumer<OutcomeData.Block> afterScoring) {
    double sum = 0;
    for (OutcomeData.Block block : data.blocks) {
      Workers.stopIfCancelled();
      pass.evaluate(block);
      for (int i = 0; valueWanted && i < block.rows(); i++) {
        sum += block.weights()[i] * pass.logLikelihood(i);
      }
      addGradient(block);
      afterScoring.accept(block);
    }
    if (data.index.isPresent() && !latentGradients.isEmpty()) {
      sum +=
          data.index.get().logLikelihood(state.latent.get(0).response(0), latentGradients.get(0));
    }
    return sum + logPrior();
  }

  private void addGradient(OutcomeData.Block block) {
    int rows = block.rows();
    for (int level = 0; level < block.levels().size(); level++) {
      Vectors.multiply(pass.latent.levelScores[level], block.weights(), work, rows);
      meanGradient.addTotals(block.levels().get(level), work);
    }
    for (int m = 0; m < latentGradients.size(); m++) {
      Vectors.multiply(pass.latent.predictorScores[m], block.weights(), work, rows);
      latentGradients.get(m).addTotals(block.latent(), work);
    }
    if (errorGradient.length > 0) {
      errorGradient[0] += variance() * Vectors.dot(pass.errorScores, block.weights(), rows);
    }
    if (spreadGradient.length > 0) {
      spreadGradient[0] += Vectors.dot(pass.latent.spreadScores, block.weights(), rows);
    }
  }

  private double variance() {
    return state.errors().matrix().get(0, 0);
  }

  /** Returns the globals' log prior, and adds its gradient. */
  private double logPrior() {
    OutcomePrior prior = state.prior;
    double sum =
        prior
            .coefficients()
            .logDensity(state.means.response(0).coefficients(), meanGradient.coefficients());
    for (int j = 0; j < terms.length; j++) {
      coefficients.gradient()[j] += meanGradient.coefficients()[terms[j]];
    }
    Arrays.fill(meanGradient.coefficients(), 0);
    for (int m = 0; m < latentGradients.size(); m++) {
      double[] own = state.latent.get(m).response(0).coefficients();
      sum += prior.latentCoefficients().logDensity(own, latentGradients.get(m).coefficients());
    }
    if (errorGradient.length > 0) {
      sum += errors.orElseThrow().logPrior(state.errors(), errorGradient);
    }
    return sum + prior.logSpread().logDensity(state.logSpread, spreadGradient);
  }

  /** Sets the unweighted scores of the block that the pass is at. */
  private void gatherScores(OutcomeData.Block block) {
    int rows = block.rows();
    Arrays.stream(scores).forEach(own -> Arrays.fill(own, 0));
    for (int level = 0; level < block.levels().size(); level++) {
      double[] own = pass.latent.levelScores[level];
      state.means.field().ifPresent(field -> Vectors.addScaled(1, own, scores[0], rows));
      for (int term = 0; term < terms.length; term++) {
        Vectors.addProduct(
            1,
            own,
            block.levels().get(level).column(terms[term]),
            scores[fields.size() + term],
            rows);
      }
    }
    if (errorGradient.length > 0) {
      Vectors.scale(variance(), pass.errorScores, scores[fields.size() + terms.length], rows);
    }
    for (int m = 0; m < latentGradients.size(); m++) {
      setLatentScores(m, pass.latent.predictorScores[m], block.latent());
    }
    if (spreadGradient.length > 0) {
      System.arraycopy(pass.latent.spreadScores, 0, scores[scores.length - 1], 0, rows);
    }
  }

  private void setLatentScores(int predictor, double[] own, RegressorBlock rows) {
    if (state.prior.latentField().isPresent()) {
      System.arraycopy(own, 0, scores[state.means.fields().size() + predictor], 0, rows.size());
    }
    for (int term = 0; term < latentTerms(); term++) {
      Vectors.multiply(
          own,
          rows.column(term),
          scores[fields.size() + firstLatent(predictor) + term],
          rows.size());
    }
  }

  private int latentTerms() {
    return state.prior.latentCoefficients().mean().length;
  }

  /** Returns where a latent predictor's coefficients begin among the globals. */
  private int firstLatent(int predictor) {
    return terms.length + errorGradient.length + predictor * latentTerms();
  }

  @Override
  public void forEachScore(ObjIntConsumer<double[]> action) {
    double[] score = new double[scores.length];
    for (OutcomeData.Block block : data.blocks) {
      pass.evaluate(block);
      gatherScores(block);
      for (int i = 0; i < block.rows(); i++) {
        for (int j = 0; j < score.length; j++) {
          score[j] = scores[j][i];
        }
        action.accept(score, block.range()[i]);
      }
    }
  }

  @Override
  public void addPriorGradient() {
    logPrior();
  }

  @Override
  public void addPriorInformation(Information information) {
    information.addGlobal(0, Dense.select(state.prior.coefficients().precision(), terms));
    errors.ifPresent(own -> information.addGlobal(terms.length, own.priorCurvature()));
    for (int m = 0; m < latentGradients.size(); m++) {
      information.addGlobal(firstLatent(m), state.prior.latentCoefficients().precision());
    }
    information.addGlobal(firstLatent(latentGradients.size()), state.prior.logSpread().precision());
  }
}
