package spatlatent.model.mixture;

import java.util.List;
import java.util.Map;
import spatlatent.field.FieldSpec;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.observation.ErrorFamily;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Recorded;

/** The models that the tests simulate. {@link Simulated} gives some of them groups or limits. */
final class Specs {
  static final MixtureSpec FULL = normal(3, FieldSpecs.INTRINSIC, FieldSpecs.INTRINSIC, false);
  static final MixtureSpec PROPER_DIAGONAL = normal(2, FieldSpecs.PROPER, FieldSpecs.PROPER, true);

  /** Its fields have different graphs, and yet share one mass matrix. */
  static final MixtureSpec INDEPENDENT_MEANS =
      normal(2, FieldSpecs.INDEPENDENT, FieldSpecs.INTRINSIC, false);

  static final MixtureSpec NO_FIELDS = normal(2, FieldSpec.NONE, FieldSpec.NONE, false);
  static final MixtureSpec ONE_COMPONENT = normal(1, FieldSpecs.INTRINSIC, FieldSpec.NONE, false);

  /** Its means and weights have the same covariate, which is 0 or 1. */
  static final MixtureSpec WITH_INDICATOR = normal(3, FieldSpec.NONE, FieldSpecs.INTRINSIC, false);

  /** The scales of its covariances' priors have priors of their own, as by default. */
  static final MixtureSpec HUANG_WAND =
      normal(2, FieldSpecs.INTRINSIC, FieldSpecs.INTRINSIC, false);

  static final MixtureSpec SKEW_T =
      new MixtureSpec(
          2,
          FieldSpecs.INTRINSIC,
          FieldSpec.NONE,
          false,
          false,
          false,
          ErrorFamily.SKEW_T,
          FieldSpecs.INTRINSIC,
          FieldSpec.NONE,
          false,
          false);
  static final MixtureSpec SKEW_NORMAL_DIAGONAL =
      new MixtureSpec(
          1,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          true,
          false,
          ErrorFamily.SKEW_NORMAL,
          FieldSpecs.PROPER,
          FieldSpecs.PROPER,
          false,
          false);
  static final MixtureSpec SPARSE_T =
      new MixtureSpec(
          3,
          FieldSpec.NONE,
          FieldSpec.NONE,
          false,
          false,
          false,
          ErrorFamily.T,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          false);
  static final MixtureSpec VARYING =
      new MixtureSpec(
          2,
          FieldSpecs.INTRINSIC,
          FieldSpec.NONE,
          false,
          false,
          false,
          ErrorFamily.NORMAL,
          FieldSpec.NONE,
          FieldSpecs.INTRINSIC,
          false,
          true);
  static final MixtureSpec SPARSE =
      new MixtureSpec(
          3,
          FieldSpecs.INTRINSIC,
          FieldSpecs.INTRINSIC,
          false,
          false,
          false,
          ErrorFamily.NORMAL,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          false);

  /** Its covariate is 0 or 1, and its groups are crossed with the areas. */
  static final MixtureSpec SPARSE_GROUPS =
      new MixtureSpec(
          3,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          true,
          false,
          ErrorFamily.NORMAL,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          false);

  /** Its groups are nested in the areas. */
  static final MixtureSpec NESTED = normal(2, FieldSpecs.INTRINSIC, FieldSpecs.INDEPENDENT, false);

  /** Its groups are crossed with the areas, and its outcomes have limits. */
  static final MixtureSpec CROSSED_CENSORED =
      normal(2, FieldSpecs.INDEPENDENT, FieldSpec.NONE, false);

  static final MixtureSpec BYM2_AND_LEROUX =
      normal(2, FieldSpec.of("bym2"), FieldSpec.of("leroux"), false);

  /** Its groups are crossed with the areas, and its outcomes have limits. */
  static final MixtureSpec LONE_BYM2 = normal(1, FieldSpec.of("bym2"), FieldSpec.NONE, false);

  static final MixtureSpec PROCESS = normal(2, FieldSpecs.process(3, false), FieldSpec.NONE, false);

  static final MixtureSpec CENSORED_T = censored(2, ErrorFamily.T, FieldSpec.NONE);
  static final MixtureSpec CENSORED_SKEW_NORMAL =
      censored(1, ErrorFamily.SKEW_NORMAL, FieldSpecs.INDEPENDENT);
  static final MixtureSpec CENSORED_SKEW_T = censored(1, ErrorFamily.SKEW_T, FieldSpec.NONE);

  static final MixtureSpec COUNTS = measured(2, ErrorFamily.LATENT, FieldSpecs.INTRINSIC);
  static final MixtureSpec BINARY_AND_ESTIMATE = measured(2, ErrorFamily.LATENT, FieldSpec.NONE);
  static final MixtureSpec OVERDISPERSED = measured(1, ErrorFamily.LATENT, FieldSpecs.INTRINSIC);
  static final MixtureSpec DISEASE_MAP = measured(1, ErrorFamily.NONE, FieldSpec.of("bym2"));
  static final MixtureSpec TWO_MAPS = measured(2, ErrorFamily.NONE, FieldSpecs.INDEPENDENT);

  /** How the outcomes of those are recorded. */
  static final Map<MixtureSpec, List<Recorded>> RECORDS =
      Map.of(
          COUNTS, List.of(Recorded.POISSON, Recorded.EXACT),
          BINARY_AND_ESTIMATE, List.of(Recorded.PROBIT, Recorded.KNOWN_ERROR),
          OVERDISPERSED, List.of(Recorded.SUPPRESSED, Recorded.BINOMIAL),
          DISEASE_MAP, List.of(Recorded.SUPPRESSED, Recorded.BINOMIAL),
          TWO_MAPS, List.of(Recorded.POISSON, Recorded.BINOMIAL));

  private Specs() {}

  private static MixtureSpec measured(int components, ErrorFamily family, FieldSpec field) {
    return new MixtureSpec(
        components,
        field,
        FieldSpec.NONE,
        false,
        false,
        false,
        family,
        FieldSpec.NONE,
        FieldSpec.NONE,
        false,
        true);
  }

  static List<MixtureSpec> allKinds() {
    return List.of(
        FULL,
        PROPER_DIAGONAL,
        NO_FIELDS,
        ONE_COMPONENT,
        HUANG_WAND,
        SKEW_T,
        SKEW_NORMAL_DIAGONAL,
        SPARSE_T,
        VARYING,
        SPARSE,
        INDEPENDENT_MEANS,
        NESTED,
        CROSSED_CENSORED);
  }

  /** For these, {@link Simulated#density} takes a censored outcome for exact. */
  static List<MixtureSpec> censoredShapes() {
    return List.of(CENSORED_T, CENSORED_SKEW_NORMAL, CENSORED_SKEW_T);
  }

  private static MixtureSpec censored(int components, ErrorFamily family, FieldSpec skewField) {
    return new MixtureSpec(
        components,
        FieldSpec.NONE,
        FieldSpec.NONE,
        false,
        false,
        false,
        family,
        skewField,
        FieldSpec.NONE,
        false,
        false);
  }

  private static MixtureSpec normal(
      int components, FieldSpec field, FieldSpec mixingField, boolean diagonal) {
    return new MixtureSpec(
        components,
        field,
        mixingField,
        diagonal,
        diagonal,
        false,
        ErrorFamily.NORMAL,
        FieldSpec.NONE,
        FieldSpec.NONE,
        false,
        false);
  }
}
