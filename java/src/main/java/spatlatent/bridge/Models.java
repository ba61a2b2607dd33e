package spatlatent.bridge;

import spatlatent.mcmc.Model;
import spatlatent.mcmc.RowDraws;
import spatlatent.model.factor.FactorModel;
import spatlatent.model.factor.FactorRows;
import spatlatent.model.factor.FactorSpec;
import spatlatent.model.mixture.MixtureModel;
import spatlatent.model.mixture.MixtureRows;
import spatlatent.model.mixture.MixtureSpec;
import spatlatent.model.partition.PartitionModel;
import spatlatent.model.partition.PartitionRows;
import spatlatent.model.partition.PartitionSpec;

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
      default -> throw unknown(inputs);
    };
  }

  static RowDraws rows(Inputs inputs) {
    return switch (inputs.model()) {
      case "spatial_mixture" ->
          new MixtureRows(inputs.specification(MixtureSpec.class), inputs.take());
      case "spatial_factor" ->
          new FactorRows(inputs.specification(FactorSpec.class), inputs.take());
      case "spatial_partition" -> new PartitionRows(partition(inputs));
      default -> throw unknown(inputs);
    };
  }

  static PartitionModel partition(Inputs inputs) {
    return new PartitionModel(inputs.specification(PartitionSpec.class), inputs.take());
  }

  private static IllegalArgumentException unknown(Inputs inputs) {
    return new IllegalArgumentException("no model is named " + inputs.model());
  }
}
