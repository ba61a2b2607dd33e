package spatlatent.model.survey.quadrature;

import java.util.List;

/**
 * A bound on the curvature of a log integrand along a line: a level, plus peaks where the integrand
 * has steps. Each peak is a Cauchy curve, whose slow fall lets a lattice's spacing change smoothly
 * however narrow the peak is.
 */
public record CurvatureProfile(double level, List<Peak> peaks) {
  /** A peak has half its height at a distance of {@code width} from its centre. */
  public record Peak(double centre, double width, double height) {}

  public double at(double x) {
    double sum = level;
    for (Peak peak : peaks) {
      double distance = (x - peak.centre) / peak.width;
      sum += peak.height / (1 + distance * distance);
    }
    return sum;
  }
}
