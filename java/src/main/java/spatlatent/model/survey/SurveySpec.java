package spatlatent.model.survey;

import spatlatent.field.FieldKind;

/**
 * Which mixture of factor analysers to fit.
 *
 * @param dirichlet whether the weights are constant with a Dirichlet prior, or else logit
 * @param augmented whether to sample by data augmentation, or else with the traits integrated out
 * @param signatureRows how many rows' memberships each draw keeps, for relabelling
 */
public record SurveySpec(
    int components,
    int factors,
    boolean dirichlet,
    FieldKind mixingField,
    boolean augmented,
    int signatureRows,
    boolean priorOnly) {}
