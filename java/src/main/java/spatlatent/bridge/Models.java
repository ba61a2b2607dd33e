package spatlatent.bridge;

import java.util.function.Supplier;
import java.util.stream.Stream;
import spatlatent.alignment.Relabellable;
import spatlatent.allocation.MixingPrior;
import spatlatent.allocation.ShareRows;
import spatlatent.design.DesignAdjustment;
import spatlatent.design.SamplingDesign;
import spatlatent.field.FieldMap;
import spatlatent.math.NamedArrays;
import spatlatent.mcmc.Model;
import spatlatent.model.factor.FactorModel;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.prediction.FactorMeans;
import spatlatent.model.factor.prediction.FactorRows;
import spatlatent.model.factor.prediction.IndexScores;
import spatlatent.model.factor.prediction.SmoothedIndicators;
import spatlatent.model.mixture.MixtureModel;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.prediction.MixturePredictor;
import spatlatent.model.mixture.prediction.MixtureReplicator;
import spatlatent.model.mixture.prediction.MixtureRows;
import spatlatent.model.outcome.OutcomeModel;
import spatlatent.model.outcome.OutcomeRows;
import spatlatent.model.outcome.OutcomeSpec;
import spatlatent.model.partition.PartitionModel;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.model.partition.prediction.PartitionPredictor;
import spatlatent.model.partition.prediction.PartitionRows;
import spatlatent.model.survey.SurveyModel;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.prediction.RecordedMemberships;
import spatlatent.model.survey.prediction.SurveyReplicator;
import spatlatent.model.survey.prediction.SurveyRows;
import spatlatent.summary.Feature;
import spatlatent.summary.MeanPredictor;
import spatlatent.summary.Predictor;
import spatlatent.summary.Replicator;
import spatlatent.summary.RowDraws;
import spatlatent.summary.RowStream;

/** The one place that knows the models by name. */
final class Models {
  private Models() {}

  static Model<?> sampler(Inputs inputs) {
    return switch (inputs.model()) {
      case "spatial_mixture" ->
          MixtureModel.of(inputs.specification(MixtureSpec.class), inputs.take());
      case "spatial_factor" ->
          FactorModel.of(inputs.specification(FactorSpec.class), inputs.take());
      case "spatial_partition" -> partition(inputs);
      case "factor_mixture" ->
          SurveyModel.of(inputs.specification(SurveySpec.class), inputs.take());
      case "outcome_regression" ->
          new OutcomeModel(inputs.specification(OutcomeSpec.class), inputs.take());
      default -> throw unknown(inputs);
    };
  }

  /** Returns what makes a copy for each thread. */
  static Supplier<RowDraws> rows(Inputs inputs) {
    NamedArrays arrays = inputs.take();
    return switch (inputs.model()) {
      case "spatial_mixture" ->
          () -> new MixtureRows(inputs.specification(MixtureSpec.class), arrays);
      case "spatial_factor" ->
          arrays.has("typicalDraw")
              ? () -> new IndexScores(inputs.specification(FactorSpec.class), arrays)
              : () -> new FactorRows(inputs.specification(FactorSpec.class), arrays);
      case "outcome_regression" ->
          () -> new OutcomeRows(inputs.specification(OutcomeSpec.class), arrays);
      case "spatial_partition" ->
          () ->
              new PartitionRows(
                  new PartitionModel(inputs.specification(PartitionSpec.class), arrays));
      case "factor_mixture" -> () -> new SurveyRows(inputs.specification(SurveySpec.class), arrays);
      default -> throw unknown(inputs);
    };
  }

  /** Returns what makes a copy for each thread. */
  static Supplier<Replicator> replicator(Inputs inputs) {
    NamedArrays arrays = inputs.take();
    return switch (inputs.model()) {
      case "spatial_mixture" ->
          () -> new MixtureReplicator(inputs.specification(MixtureSpec.class), arrays);
      case "spatial_factor" -> () -> new FactorRows(inputs.specification(FactorSpec.class), arrays);
      case "spatial_partition" ->
          () ->
              new PartitionRows(
                  new PartitionModel(inputs.specification(PartitionSpec.class), arrays));
      case "factor_mixture" ->
          () -> new SurveyReplicator(inputs.specification(SurveySpec.class), arrays);
      case "outcome_regression" ->
          () -> new OutcomeRows(inputs.specification(OutcomeSpec.class), arrays);
      default -> throw unknown(inputs);
    };
  }

  static Predictor predictor(Inputs inputs, Feature feature, NamedArrays query) {
    if (feature == Feature.OWN_MEAN) {
      return new MeanPredictor(means(rows(inputs), "ownMean", query), query);
    }
    if (feature == Feature.SHARE) {
      return new MeanPredictor(shares(inputs, query), query);
    }
    return switch (inputs.model()) {
      case "spatial_mixture" ->
          new MixturePredictor(
              inputs.specification(MixtureSpec.class), inputs.take(), feature, query);
      case "spatial_factor" -> new MeanPredictor(indicatorMeans(inputs, feature, query), query);
      case "spatial_partition" -> new PartitionPredictor(partition(inputs), feature, query);
      case "factor_mixture" -> new MeanPredictor(means(rows(inputs), "expectation", query), query);
      default -> throw unknown(inputs);
    };
  }

  /** Both mixtures' specifications give their weights' parts the same names. */
  private static MeanPredictor.Means shares(Inputs inputs, NamedArrays query) {
    MixtureSpec spec = inputs.specification(MixtureSpec.class);
    NamedArrays arrays = inputs.take();
    var prior =
        MixingPrior.from(
            arrays.within("mixing"),
            spec.components(),
            new FieldMap(arrays),
            spec.mixingField(),
            spec.sparse());
    return means(() -> new ShareRows(prior, query), "share", query);
  }

  /** A query that names "cells" asks for their true values, which need the data. */
  private static MeanPredictor.Means indicatorMeans(
      Inputs inputs, Feature feature, NamedArrays query) {
    FactorSpec spec = inputs.specification(FactorSpec.class);
    NamedArrays arrays = inputs.take();
    if (feature == Feature.REPLICATE) {
      return new SmoothedIndicators(spec, arrays, query).replicates(arrays, query);
    }
    return query.has("cells")
        ? means(() -> new SmoothedIndicators(spec, arrays, query), "expectation", query)
        : new FactorMeans(spec, query);
  }

  /** The means of the model's own rows; the query has the "threads" and a draw's "width". */
  private static MeanPredictor.Means means(
      Supplier<RowDraws> rows, String quantity, NamedArrays query) {
    var copies = Stream.generate(rows).limit((int) query.scalar("threads")).toList();
    var stream = new RowStream(copies, quantity, (int) query.scalar("width"));
    return (batch, action) -> stream.forEach(batch.get("draws"), action);
  }

  static Relabellable mixture(Inputs inputs) {
    return switch (inputs.model()) {
      case "spatial_mixture" ->
          new MixtureRows(inputs.specification(MixtureSpec.class), inputs.take());
      case "factor_mixture" ->
          new RecordedMemberships(inputs.specification(SurveySpec.class), inputs.take());
      default -> throw unknown(inputs);
    };
  }

  static DesignAdjustment adjustment(Inputs inputs) {
    NamedArrays arrays = inputs.take();
    DesignAdjustment.Subject subject =
        switch (inputs.model()) {
          case "spatial_mixture" ->
              MixtureModel.toAdjust(inputs.specification(MixtureSpec.class), arrays);
          case "factor_mixture" ->
              SurveyModel.toAdjust(inputs.specification(SurveySpec.class), arrays);
          case "outcome_regression" ->
              OutcomeModel.toAdjust(inputs.specification(OutcomeSpec.class), arrays);
          default -> throw unknown(inputs);
        };
    return new DesignAdjustment(subject, SamplingDesign.from(arrays));
  }

  static PartitionModel partition(Inputs inputs) {
    return new PartitionModel(inputs.specification(PartitionSpec.class), inputs.take());
  }

  private static IllegalArgumentException unknown(Inputs inputs) {
    return new IllegalArgumentException("no model of this kind is named " + inputs.model());
  }
}
