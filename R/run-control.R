#' Sampling arguments, convergence and checkpoints
#'
#' Every fitting function takes these arguments and runs its chains in the same way. [diagnostics] explains
#' R-hat, the effective sample size and the warnings.
#'
#' @section Running until converged:
#' With `iter = NULL`, chains run until every row of `summary()` has R-hat of at most 1.01 and a
#' bulk effective sample size of at least 400, and until they agree on the results by area or row: each map,
#' the rows' chances of each component, and the partition. Such a set can have many thousands of values, so
#' it passes if its mean R-hat is at most 1.01 and its largest at most 1.1. Each draw of a map is first
#' centred and scaled, which leaves its ranks as they are.
#'
#' Chains that have not converged stop at 20,000 iterations after warm-up, or at 5,000 for a
#' large [factor_mixture()]. Both limits are multiplied by `thin`. Once a slow run's draws would pass 250 MB,
#' `thin` is doubled, as often as that costs little of their information; `print()` shows it. Chains stop
#' if the draws would still pass 2 GB. A fit that has not converged warns and says where; [extend()] runs it
#' further.
#'
#' Chains also stop once running on cannot help: when some R-hat is so high, in all the draws and in their
#' later half, that it would need more iterations than those limits allow, and no valley between modes is the
#' cause. That takes at least 2,000 draws in each chain, and an R-hat over 1.3. The warning then names a
#' simpler model. On a long run, the progress bar shows the largest R-hat and the smallest effective sample
#' size at the last check, and the time that they suggest is left.
#'
#' A *divergence* is a step that the sampler had to abandon, because the posterior bends too sharply there
#' even for a finer step. `print()`, `glance()` and grids count those after warm-up. A few do no harm. If
#' they come in more than a few percent of the iterations, the chains may be missing a narrow part of the
#' posterior: simplify the model.
#'
#' @section Warm-up and modes:
#' A posterior can have several *modes*: separate sets of parameters that each account for the data.
#' Each chain searches for them from many starts. A mode that rivals the best gets a chain of its own, so
#' that R-hat can see it. Without `iter`, each mode that the chains seldom leave then gets a run of its own,
#' to which the limits above apply; see [posterior_modes()].
#'
#' Warm-up runs in rounds, between which the steps are tuned. A chain that stays in a mode that is far less
#' probable than the best one is restarted from the best chain's state; `print()` and `glance()` count these
#' `restarts`. Adaptive warm-up lasts from 100 to 1,000 iterations, until the chains agree or have stopped
#' improving. If only the later half of a long run has converged, the earlier half counts as warm-up too.
#'
#' The probability of a mode is only estimated. So if a restart or a longer warm-up discards a mode that may
#' have a probability of 1%, that mode gets a run too. With `iter`, the fit instead counts as not converged,
#' and says how the mode differs. No search can promise to find every mode.
#'
#' @section Tied values:
#' The models take numeric outcomes to be normal. A fit warns if more than half of the rows of a component,
#' and at least ten, share one value, such as a test's top score. The same check applies to each cluster of
#' a partition, and to each indicator over all areas.
#'
#' @section Stopping and resuming:
#' Ctrl-C stops the chains, and [interrupted_fit()] then has the draws so far. A `checkpoint` survives
#' the end of the process too. It is replaced in one step, and only by a complete file; if it cannot
#' be written the run warns and goes on. One that is damaged, or from another call, is refused, and no other
#' file is ever replaced. A process that is killed as it writes may leave a file `spatlatent-*.partial`.
#'
#' Fits and checkpoints from earlier versions open in this one. If their chains run on, they start from their
#' last draws and first take 200 iterations of warm-up, with a message.
#'
#' @section Equal draws:
#' A seed gives the same draws for any `cores`, on workers, and however a run is stopped and resumed. That
#' is promised only on matching machines: the same kind of processor, and the same versions of Java and
#' spatlatent. Functions such as Java's `Math.exp` can differ in their last digit between processors, and a
#' chain magnifies that. The draws are then another sample from the same posterior.
#'
#' @section Memory and limits:
#' The samplers run in Java, which starts at first use. Its memory, the *heap*, may grow to half of the
#' memory of the machine or container, which [workers] divide among them, and is at least 512 MB. To choose
#' another, set `options(java.parameters = "-Xmx4g")` before any package starts Java; a size in
#' `JAVA_TOOL_OPTIONS` counts too. If another package has started Java, the heap is what that package chose,
#' often 512 MB or 1 GB. rJava before 1.0-13 sets the option to `"-Xmx512m"` when loaded, so if you have
#' loaded it and want that size, write `"-Xmx512M"`. Unless those options name a garbage collector, Java
#' starts with the serial one, under which the samplers run fastest. Unless they tune its compiler, it also
#' compiles less eagerly than usual, which shortens a first fit. An option that Java refuses is an error.
#'
#' A job is refused at once if an estimate of its needs exceeds the heap, or if its draws exceed the free
#' memory. That is known on Linux; anywhere, `options(spatlatent.memory = )` sets it in bytes. The estimates
#' lean low, so a job that only just passes can still run out. The exception is a [factor_mixture()] with
#' rare levels of nominal items: warm-up often makes its tables far larger, so it must have room for that.
#'
#' | what | at most |
#' | --- | --- |
#' | components; factors of an index; factors of a survey | 30; 20; 10 |
#' | outcomes or indicators; a regression's counts and estimates with known errors | 200; 6 |
#' | numbers and levels in a cohesion's `covariates` | 100 |
#' | levels of a covariate | 500 |
#' | terms that a formula expands to; its coefficients | 5,000; 2,000 |
#' | times; areas multiplied by times | 600; 2 million |
#' | coefficients of all outcomes and components; all parameters and effects | 10,000; 5 million |
#' | levels of a survey item; latent coordinates of all items | 40; 1,000 |
#' | areas or sites in an exact process | 1,000 |
#' | values of the outcomes with a process per cluster | 1,500 |
#' | `neighbours` of a process; of Moran's test | 50; 200 |
#' | `sticks`; `sweeps` | 200; 1,000 |
#' | `chains`; `cores` | 256; 1,024 |
#' | `iter`, `warmup` or `draws`; `thin` | 100 million; 10,000 |
#' | `folds`; cells of a grid of fits | 5,000; 1,000 |
#' | `nsim` or `replicates` | 100,000 |
#' | rows of a simulated survey | 10 million |
#' | `points` along a map's side; of a density, over all rows | 1,000; 2 million |
#' | `bins`; `patterns`; groups of an asset index | 1,000; 10,000; 100 |
#' | `classes` of an index; its imputations | the areas; the draws |
#' | rows in a matrix of similarities | 20,000 |
#' | numbers in a model matrix, or in replicates or other results by row | 1 billion, and the free memory |
#'
#' Near these limits a fit can take many minutes to start.
#'
#' @section Data:
#' Tibbles, data.tables and sf objects are taken as they are. A haven column's declared missing values
#' count as missing. Its codes are used as numbers, except in a survey item whose values all have
#' labels.
#'
#' A numeric column warns if it seems to hold a code for a missing value, such as a 0 among years; the
#' values are still used, and the warning's class is `spatlatent_missing_code`. Any repeated value counts if
#' its gap from the rest is wider than their whole range. The gap must be up to ten times that if the column
#' has few values, a long tail or many zeros. Customary codes such as -999 or 98 need less.
#'
#' A time difference is a number in its own unit. As a covariate, a date is a number of days, and a date
#' with a time one of seconds. In `newdata`, time differences and columns from the units package are
#' converted to the fitted units; a plain number is taken to be in the latter already. Units that cannot be
#' converted are an error, as is a date in place of a date with a time.
#'
#' @param prior `NULL` for weak priors scaled to the data, `"published"` for those of the model's article,
#'   or a named list that overrides single priors. Each model's help lists them under Priors.
#' @param prior_only Whether to ignore the outcomes, and so show what the priors alone imply.
#' @param chains The number of chains: independent runs of the sampler, which are compared to check
#'   convergence.
#' @param iter Iterations per chain, warm-up included. `NULL` runs until converged; see [sampling].
#' @param warmup The number of early iterations that tune the sampler and are thrown away. `NULL` means half
#'   of `iter`, or as many as are needed if that is `NULL` too.
#' @param thin One iteration in this many is kept.
#' @param seed A whole number. `NULL` takes one from R's generator, so `set.seed()` works. A seed
#'   gives the same draws for any `cores`, on matching machines; see [sampling].
#' @param cores The number of threads. For several processes or machines, see [workers].
#' @param init Starting values: an earlier fit, whose chains' last draws are used; a list or vector
#'   named by parameter (`"tau2[2]"`) or by family (`"tau2"`, in the order of `summary()`); or an unnamed
#'   list of these, one per chain. Chains started so are never restarted in warm-up.
#' @param progress Whether to show a progress bar.
#' @param checkpoint A file in which the run is saved, from the end of warm-up on. The same call
#'   resumes from it, and gives the draws of an unbroken run.
#' @name sampling
NULL

new_control <- function(chains, iter, warmup, thin, seed, cores, progress, checkpoint) {
  thin <- check_whole(thin, "thin")
  if (!is.null(warmup)) warmup <- check_whole(warmup, "warmup", lowest = 0)
  if (!is.null(iter)) {
    iter <- check_whole(iter, "iter")
    warmup <- warmup %||% (iter %/% 2L)
    if (iter - warmup < thin) {
      stop_spatlatent(
        "`iter` (", iter, ") leaves no draw after `warmup` (", warmup, ") with `thin` ", thin, "."
      )
    }
  }
  list(
    chains = check_whole(chains, "chains", highest = 256),
    iter = iter,
    warmup = warmup,
    thin = thin,
    seed = check_seed(seed),
    cores = check_whole(cores, "cores"),
    progress = check_flag(progress, "progress"),
    checkpoint = check_checkpoint_path(checkpoint)
  )
}
