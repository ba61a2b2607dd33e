package spatlatent.field;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.graph.AreaGraph;
import spatlatent.math.Covariance;

/**
 * The Gaussian process with correlation exp(-decay distance), by dense algebra.
 *
 * @param layout the complete graph of the sites, weighted by distance
 */
record ExactProcess(AreaGraph layout, ParameterRange range) implements PrecisionFamily {

  @Override
  public double evaluate(double position, double[] entries) {
    double decay = range.value(position);
    int sites = layout.areas();
    DMatrixRMaj upper = CommonOps_DDRM.identity(sites);
    for (int edge = 0; edge < layout.edges(); edge++) {
      upper.set(layout.start(edge), layout.end(edge), Math.exp(-decay * layout.weight(edge)));
    }
    var correlation = new Covariance(upper);
    for (int site = 0; site < sites; site++) {
      entries[site] = correlation.precision().get(site, site);
    }
    for (int edge = 0; edge < layout.edges(); edge++) {
      entries[sites + edge] = correlation.precision().get(layout.start(edge), layout.end(edge));
    }
    return -correlation.logDeterminant();
  }
}
