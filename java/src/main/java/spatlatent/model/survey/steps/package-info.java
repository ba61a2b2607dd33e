/**
 * The survey model's plan and its steps. They integrate the traits out by quadrature, or else keep
 * them by data augmentation. The search for modes and exact draws from the prior are here too.
 */
package spatlatent.model.survey.steps;
