package spatlatent.model.partition.likelihood;

import java.util.Arrays;
import java.util.Optional;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.partitions.SiteSums;

/**
 * The evidence when rows are independent given their cluster and any global process. The likelihood
 * of each site, and of each cluster, is held as a {@link Quadratic} in the cluster's departure from
 * the mean coefficients, so moving a site only adds and subtracts forms.
 */
public final class RowEvidence extends Evidence {
  private static final int NO_SITE = -1;

  private final Optional<GlobalProcess> process;
  private final int size;
  private final int length;
  private final double[] nothing;
  private final double[] rowsAlone;
  private final double[] emptyForm;
  private final double[] clusterForms;
  private final double[] siteForms;

  private final RowForms rowForms;
  private final boolean[] formKnown;
  private final double[] work;
  private final double[] residual;

  /** The form of the released site, in its field's change and then the cluster's departure. */
  private final double[] releasedForm;

  private final double[] releasedCovariates;
  private int released = NO_SITE;
  private boolean releasedKnown;
  private boolean fieldMoves;

  public RowEvidence(PartitionState state, Optional<GlobalProcess> process) {
    super(state);
    this.process = process;
    size = data.effects() + 1;
    length = Quadratic.length(size);
    nothing = new double[length];
    rowsAlone = new double[length];
    emptyForm = new double[length];
    clusterForms = new double[length * (partition.capacity() + DRAFTS)];
    siteForms = new double[length * data.sites()];
    rowForms = new RowForms(state);
    formKnown = new boolean[data.sites()];
    work = new double[length];
    residual = new double[data.outcomes];
    releasedForm = new double[Quadratic.length(data.outcomes + size)];
    releasedCovariates = new double[1 + data.localTerms];
  }

  @Override
  protected void prepare() {
    process.ifPresent(GlobalProcess::refresh);
    Arrays.fill(emptyForm, 0);
    Quadratic.addBlock(emptyForm, size, 0, state.betweenCovariance.precision());
    emptyForm[length - 1] = state.betweenCovariance.logDeterminant();
    boolean allAtOnce = state.errors.isShared() && omitted == NO_ROW;
    if (allAtOnce) {
      rowForms.bySite(siteForms);
    }
    Arrays.fill(formKnown, allAtOnce);
    released = NO_SITE;
    fieldMoves = false;
  }

  @Override
  protected double evaluate(int cluster) {
    return logIntegral(length * cluster, 1, nothing, 0);
  }

  @Override
  protected double evaluateWith(int site, int cluster) {
    int from = refreshForms(site, cluster);
    return logIntegral(length * cluster, 1, site == released ? releasedForm : siteForms, from);
  }

  @Override
  protected void evaluateWithEach(int site, int[] clusters, int count, double[] out) {
    if (!state.errors.isShared()) {
      super.evaluateWithEach(site, clusters, count, out);
      return;
    }
    int from = site == released ? integrateField(0) : siteForm(site, 0);
    double[] forms = site == released ? releasedForm : siteForms;
    for (int i = 0; i < count; i++) {
      out[i] = logIntegral(length * clusters[i], 1, forms, from);
    }
  }

  @Override
  protected boolean isAdditive() {
    return state.errors.isShared();
  }

  @Override
  protected double evaluateMerged(int kept, int absorbed) {
    for (int i = 0; i < length; i++) {
      rowsAlone[i] = clusterForms[length * absorbed + i] - emptyForm[i];
    }
    return logIntegral(length * kept, 1, rowsAlone, 0);
  }

  @Override
  protected double evaluateWithout(int site, int cluster) {
    return logIntegral(length * cluster, -1, siteForms, siteForm(site, cluster));
  }

  @Override
  protected Optional<SiteSums> siteSums() {
    return isAdditive() ? Optional.of(new Forms()) : Optional.empty();
  }

  /** The sites' forms. The last draft is kept empty, to give their sum its prior. */
  private final class Forms implements SiteSums {
    private final int empty = partition.capacity() + DRAFTS - 1;

    Forms() {
      clear(empty);
    }

    @Override
    public int length() {
      return length;
    }

    @Override
    public void write(int site, double[] out, int at) {
      int from = siteForm(site, 0);
      for (int i = 0; i < length; i++) {
        out[at + i] = siteForms[from + i];
      }
    }

    @Override
    public double logScore(double[] sums, int at) {
      return logIntegral(length * empty, 1, sums, at);
    }
  }

  /** Integrates a cluster's form plus or minus another. One or two coefficients are written out. */
  private double logIntegral(int at, double sign, double[] forms, int from) {
    if (size > 3) {
      sumForms(at, sign, forms, from);
      return Quadratic.logIntegral(work, size);
    }
    double a = clusterForms[at] + sign * forms[from];
    if (size == 1) {
      return -0.5 * a;
    }
    double b = clusterForms[at + 1] + sign * forms[from + 1];
    double c = clusterForms[at + 2] + sign * forms[from + 2];
    if (size == 2) {
      return -0.5 * (c - b * b / a + Tabulated.log(a));
    }
    double d = clusterForms[at + 3] + sign * forms[from + 3];
    double e = clusterForms[at + 4] + sign * forms[from + 4];
    double f = clusterForms[at + 5] + sign * forms[from + 5];
    double determinant = a * d - b * b;
    double fit = d * c * c - 2 * b * c * e + a * e * e;
    return -0.5 * (f - fit / determinant + Tabulated.log(determinant));
  }

  /** Brings a cluster's form and a site's up to date, and returns where the site's starts. */
  private int refreshForms(int site, int cluster) {
    if (partition.size(cluster) == 0) {
      clear(cluster);
    }
    return site == released ? integrateField(cluster) : siteForm(site, cluster);
  }

  private void sumForms(int at, double sign, double[] forms, int start) {
    for (int i = 0; i < length; i++) {
      work[i] = clusterForms[at + i] + sign * forms[start + i];
    }
  }

  /** Brings a site's form up to date, and returns where it starts. */
  private int siteForm(int site, int cluster) {
    // A cluster's own errors may have been redrawn, so only shared ones are remembered.
    if (!formKnown[site] || !state.errors.isShared() || omitted != NO_ROW) {
      computeSiteForm(site, cluster);
    }
    return length * site;
  }

  private void computeSiteForm(int site, int cluster) {
    Arrays.fill(work, 0);
    for (int row = data.firstRow(site); row < data.endRow(site); row++) {
      addRow(row, data.regressors[row], data.localTerms, cluster, work);
    }
    System.arraycopy(work, 0, siteForms, length * site, length);
    formKnown[site] = omitted == NO_ROW;
  }

  private void addRow(int row, double[] covariates, int count, int cluster, double[] form) {
    if (row != omitted) {
      state.residual(row, state.coefficients, residual);
      state.errors.get(cluster).addRow(row, covariates, count, residual, form);
    }
  }

  /** Brings the released site's form up to date, and returns where its integral starts. */
  private int integrateField(int cluster) {
    if (!releasedKnown || !state.errors.isShared() || omitted != NO_ROW) {
      Arrays.fill(releasedForm, 0);
      releasedCovariates[0] = 1;
      for (int row = data.firstRow(released); row < data.endRow(released); row++) {
        System.arraycopy(data.regressors[row], 0, releasedCovariates, 1, data.localTerms);
        addRow(row, releasedCovariates, releasedCovariates.length, cluster, releasedForm);
      }
      process.orElseThrow().addPriorOfChange(released, releasedForm, data.outcomes + size);
      double logDeterminant =
          Quadratic.eliminate(releasedForm, data.outcomes + size, data.outcomes);
      releasedForm[releasedForm.length - 1] += logDeterminant;
      releasedKnown = omitted == NO_ROW;
    }
    return releasedForm.length - length;
  }

  @Override
  public void freeLatent(Rng rng) {
    process.ifPresent(own -> own.expectChanges(rng));
    fieldMoves = process.isPresent();
  }

  @Override
  public void integrateLatent(int site) {
    if (fieldMoves) {
      released = site;
      releasedKnown = false;
      forgetTrials();
    }
  }

  @Override
  public void drawLatent(int site, int cluster, Rng rng) {
    if (site == released) {
      double[] departure = new double[size - 1];
      sumForms(length * cluster, 1, releasedForm, refreshForms(site, cluster));
      Quadratic.eliminate(work, size, size - 1);
      Quadratic.drawEliminated(work, size, size - 1, departure, rng);
      double[] change = new double[data.outcomes + size - 1];
      System.arraycopy(departure, 0, change, data.outcomes, size - 1);
      Quadratic.drawEliminated(releasedForm, data.outcomes + size, data.outcomes, change, rng);
      process.orElseThrow().change(site, change);
      formKnown[site] = false;
      keepLatent();
    }
  }

  @Override
  public void keepLatent() {
    released = NO_SITE;
    forgetTrials();
  }

  @Override
  protected void clear(int cluster) {
    for (int i = 0; i < length; i++) {
      clusterForms[length * cluster + i] = emptyForm[i];
    }
  }

  @Override
  protected void include(int site, int cluster) {
    addForm(1, siteForm(site, cluster), length * cluster);
  }

  @Override
  protected void exclude(int site, int cluster) {
    addForm(-1, siteForm(site, cluster), length * cluster);
  }

  private void addForm(double sign, int from, int to) {
    // Setting up a loop takes longer than the three sums that one coefficient needs.
    if (size == 2) {
      clusterForms[to] += sign * siteForms[from];
      clusterForms[to + 1] += sign * siteForms[from + 1];
      clusterForms[to + 2] += sign * siteForms[from + 2];
      return;
    }
    for (int i = 0; i < length; i++) {
      clusterForms[to + i] += sign * siteForms[from + i];
    }
  }
}
