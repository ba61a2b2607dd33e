package spatlatent.model.survey;

import java.util.List;
import spatlatent.cluster.MixingPrior;
import spatlatent.graph.AreaGraph;
import spatlatent.math.NamedArrays;

/**
 * The model's shape and priors. Numeric items are standardised throughout the engine, and converted
 * only in draws. Arrays are by latent coordinate.
 *
 * @param gapRate of the exponential prior on each gap between thresholds; 0 is flat
 */
record SurveyPrior(
    List<Item> items,
    int factors,
    double[] centres,
    double[] scales,
    double[] meanCentres,
    double[] meanVariances,
    double[] loadingVariances,
    double gapRate,
    double errorShape,
    double[] errorRates,
    MixingPrior mixing,
    int signatureRows) {
  static SurveyPrior from(SurveySpec spec, NamedArrays arrays) {
    return from(spec, spec.factors(), arrays);
  }

  static SurveyPrior from(SurveySpec spec, int factors, NamedArrays arrays) {
    AreaGraph graph = AreaGraph.from(arrays);
    return new SurveyPrior(
        Item.listFrom(arrays),
        factors,
        arrays.get("centre"),
        arrays.get("scale"),
        arrays.get("meanCentre"),
        arrays.get("meanVariance"),
        arrays.get("loadingVariance"),
        arrays.scalar("gapRate"),
        arrays.scalar("errorShape"),
        arrays.get("errorRate"),
        MixingPrior.from(
            arrays.within("mixing"), spec.components(), graph, spec.mixingField(), spec.sparse()),
        spec.signatureRows());
  }

  int components() {
    return mixing.components();
  }

  int dims() {
    return centres.length;
  }

  SurveyPrior withComponents(int count) {
    return new SurveyPrior(
        items,
        factors,
        centres,
        scales,
        meanCentres,
        meanVariances,
        loadingVariances,
        gapRate,
        errorShape,
        errorRates,
        mixing.withComponents(count),
        signatureRows);
  }

  List<Item> numericItems() {
    return items.stream().filter(Item::isNumeric).toList();
  }

  List<Item> categoricalItems() {
    return items.stream().filter(item -> !item.isNumeric()).toList();
  }

  /** Returns the prior mean of a coordinate's intercept, at place 0, or of a later loading. */
  double centre(int dim, int place) {
    return place == 0 ? meanCentres[dim] : 0;
  }

  double variance(int dim, int place) {
    return place == 0 ? meanVariances[dim] : loadingVariances[dim];
  }
}
