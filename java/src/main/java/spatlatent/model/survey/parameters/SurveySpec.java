package spatlatent.model.survey.parameters;

import spatlatent.field.FieldSpec;

/**
 * Which mixture of factor analysers to fit.
 *
 * @param sparse whether the data may leave some components empty
 * @param augmented whether to sample by data augmentation, or else with the traits integrated out
 * @param recordedRows how many rows' memberships each draw keeps, for relabelling
 */
public record SurveySpec(
    int components,
    int factors,
    boolean sparse,
    FieldSpec mixingField,
    boolean augmented,
    int recordedRows,
    boolean priorOnly,
    FieldSpec traitField) {
  public SurveySpec {
    mixingField = FieldSpec.orNone(mixingField);
    traitField = FieldSpec.orNone(traitField);
  }
}
