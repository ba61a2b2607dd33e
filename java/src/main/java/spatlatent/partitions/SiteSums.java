package spatlatent.partitions;

/** A score that depends only on the sum of a vector over a cluster's sites. */
public interface SiteSums {
  /** The sums of a score that is 1 for every cluster. */
  SiteSums NONE =
      new SiteSums() {
        @Override
        public int length() {
          return 0;
        }

        @Override
        public void write(int site, double[] out, int at) {}

        @Override
        public double logScore(double[] sums, int at) {
          return 0;
        }
      };

  int length();

  /** Writes one site's vector. */
  void write(int site, double[] out, int at);

  /** Returns the log score of a cluster whose sum begins at a place in an array. */
  double logScore(double[] sums, int at);
}
