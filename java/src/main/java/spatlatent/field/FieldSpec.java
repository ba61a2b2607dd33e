package spatlatent.field;

import com.google.gson.annotations.SerializedName;

/**
 * A field as the user chose it: the options of R's constructor, of which each kind uses its own.
 *
 * @param weights how a proper CAR weighs its neighbours
 * @param rescale whether a proper CAR is rescaled to give every area variance 1
 * @param neighbours how many a Gaussian process conditions on, or 0 for the exact process
 * @param perCluster whether each cluster of a partition has its own process
 */
public record FieldSpec(
    String kind,
    String weights,
    boolean rescale,
    int neighbours,
    @SerializedName("per_cluster") boolean perCluster) {
  /** The absence of a field. */
  public static final FieldSpec NONE = of("none");

  /** Returns a kind with no options. */
  public static FieldSpec of(String kind) {
    return new FieldSpec(kind, "", false, 0, false);
  }

  /** R leaves an absent field out of a model's specification, and Gson then gives null. */
  public static FieldSpec orNone(FieldSpec parsed) {
    return parsed == null ? NONE : parsed;
  }

  public boolean isPresent() {
    return !equals(NONE);
  }

  /** Returns the field on a map. This is the one place that knows the kinds by name. */
  public Field on(FieldMap map, ParameterRange range) {
    return switch (kind) {
      case "iid" -> new IndependentField(map.unitWeights());
      case "icar" -> new IntrinsicCar(map.graph());
      case "car" -> new ProperCar(CarMatrices.from(this, map), range, rescale);
      case "leroux" -> new LerouxField(map.graph(), range);
      case "bym2" -> new Bym2Field(map.graph(), range);
      case "gp" -> new GaussianProcess(map.sites(), neighbours, range);
      default -> throw new IllegalArgumentException("no field is named " + kind);
    };
  }
}
