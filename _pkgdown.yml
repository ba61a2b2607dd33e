destination: out/site

template:
  bootstrap: 5

# A vignette that is not listed here is an error.
articles:
  - title: Start here
    navbar: ~
    contents:
      - spatlatent
  - title: The four models
    navbar: The four models
    contents:
      - spatial-mixture
      - spatial-factor
      - spatial-partition
      - factor-mixture
  - title: In practice
    navbar: In practice
    contents:
      - disease-mapping
      - household-surveys
      - starts_with("trusting-a-fit")
      - workflow

# The groups are those of ?spatlatent.
reference:
  - title: Which model
    contents:
      - spatlatent-package
      - spatial_mixture
      - spatial_factor
      - spatial_partition
      - factor_mixture
  - title: Setting a model up
    contents:
      - area_graph
      - fields
      - contiguous_regions
      - cohesions
      - find_mass
      - sparse_components
      - counts
      - survey_designs
      - sampling
      - extend
      - update.spatlatent_fit
      - interrupted_fit
      - workers
  - title: From a fit to a claim
    contents:
      - averages
      - component_shares
      - outcome_regression
  - title: Checking and comparing
    contents:
      - diagnostics
      - posterior_modes
      - kernels
      - predictive_check
      - moran_test
      - pattern_fit
      - bivariate_residuals
      - prior_posterior
      - criteria
      - cross_validate
      - fit_grid
  - title: Reading any fit
    contents:
      - summary.spatlatent_fit
      - tidiers
      - fitted.spatlatent_fit
      - model-generics
      - plot.spatlatent_fit
      - area_effects
      - join_map
      - predictions
      - predict.spatlatent_factor
      - predict.spatlatent_partition
      - clusters
      - cluster_weights
  - title: Results of one model
  - subtitle: Mixtures
    contents:
      - component_summary
      - component_count
      - area_coefficients
  - subtitle: An index
    contents:
      - area_index
      - index_change
      - index_correlations
      - townsend_index
  - subtitle: A partition
    contents:
      - partition_summary
      - spatially_connected
      - rand_index
  - subtitle: A survey
    contents:
      - response_probabilities
      - trait_scores
      - comparisons
      - reorder.spatlatent_fit
      - pca_index
      - asset_index
  - title: Simulating
    contents:
      - simulate_spatial_mixture
      - simulate_spatial_factor
      - simulate_spatial_partition
      - simulate_factor_mixture
      - simulate.spatlatent_fit
      - simulation_study
  - title: With other packages
    contents:
      - draws
      - posterior-diagnostics
      - loo-methods
      - bayesplot-methods
      - rstantools-methods
  - title: Example data
    contents:
      - pupils
      - census
      - schools
      - households
