package spatlatent.model.survey.parameters;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.allocation.MixingPrior;
import spatlatent.field.FieldMap;
import spatlatent.math.HuangWand;
import spatlatent.math.InverseWishart;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.NamedArrays;

/**
 * The model's shape and priors. Numeric items are standardised throughout the engine, and converted
 * only in draws. Arrays are by latent coordinate.
 *
 * @param gapRate of the exponential prior on each gap between thresholds; 0 is flat
 * @param errors of the error variances, which only numeric items use
 */
public record SurveyPrior(
    List<Item> items,
    int factors,
    double[] centres,
    double[] scales,
    CoefficientPrior coefficients,
    double gapRate,
    List<InverseWishartMixture> errors,
    MixingPrior mixing,
    TraitPrior traits,
    DifPrior dif,
    int recordedRows) {
  public static SurveyPrior from(SurveySpec spec, NamedArrays arrays) {
    return from(spec, spec.factors(), arrays);
  }

  public static SurveyPrior from(SurveySpec spec, int factors, NamedArrays arrays) {

    return new SurveyPrior(
        Item.listFrom(arrays),
        factors,
        arrays.get("centre"),
        arrays.get("scale"),
        CoefficientPrior.from(arrays),
        arrays.scalar("gapRate"),
        IntStream.range(0, arrays.get("errorRate").length)
            .mapToObj(dim -> errorPrior(arrays, dim))
            .toList(),
        MixingPrior.from(
            arrays.within("mixing"),
            spec.components(),
            new FieldMap(arrays),
            spec.mixingField(),
            spec.sparse()),
        TraitPrior.from(arrays.within("trait"), new FieldMap(arrays), spec.traitField()),
        DifPrior.from(arrays.within("dif")),
        spec.recordedRows());
  }

  /** An inverse gamma, whose rate has a prior of its own if there is an "errorFloor". */
  private static InverseWishartMixture errorPrior(NamedArrays arrays, int dim) {
    var inverseGamma =
        new InverseWishart(
            2 * arrays.scalar("errorShape"),
            CommonOps_DDRM.diag(2 * arrays.get("errorRate")[dim]),
            true);
    return arrays.has("errorFloor")
        ? new HuangWand(inverseGamma, new double[] {arrays.get("errorFloor")[dim]})
        : inverseGamma;
  }

  public int components() {
    return mixing.components();
  }

  /** Tells whether the rows differ within a component, in their traits' means or their items. */
  public boolean comparesGroups() {
    return traits.isPresent() || dif.terms() > 0;
  }

  public int dims() {
    return centres.length;
  }

  public SurveyPrior withComponents(int count) {
    return new SurveyPrior(
        items,
        factors,
        centres,
        scales,
        coefficients,
        gapRate,
        errors,
        mixing.withComponents(count),
        traits,
        dif,
        recordedRows);
  }

  public List<Item> nominalItems() {
    return items.stream().filter(item -> item.dims() > 1).toList();
  }

  public List<Item> numericItems() {
    return items.stream().filter(Item::isNumeric).toList();
  }

  public List<Item> categoricalItems() {
    return items.stream().filter(item -> !item.isNumeric()).toList();
  }
}
