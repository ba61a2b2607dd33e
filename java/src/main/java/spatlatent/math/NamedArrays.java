package spatlatent.math;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;

/** Flat arrays by name: the form in which data, priors and saved chains enter and leave. */
public final class NamedArrays {
  private final Map<String, double[]> arrays;
  private final String prefix;

  public NamedArrays() {
    this(new LinkedHashMap<>(), "");
  }

  private NamedArrays(Map<String, double[]> arrays, String prefix) {
    this.arrays = arrays;
    this.prefix = prefix;
  }

  /** Returns a view whose names all begin with scope and a dot. */
  public NamedArrays within(String scope) {
    return new NamedArrays(arrays, prefix + scope + ".");
  }

  /** Returns the full names of all arrays, in any scope. */
  public List<String> names() {
    return List.copyOf(arrays.keySet());
  }

  public void put(String name, double... values) {
    arrays.put(prefix + name, values);
  }

  public boolean has(String name) {
    return arrays.containsKey(prefix + name);
  }

  public double[] get(String name) {
    double[] values = arrays.get(prefix + name);
    if (values == null) {
      throw new IllegalArgumentException("no array is named " + prefix + name);
    }
    return values;
  }

  public double scalar(String name) {
    return get(name)[0];
  }

  public int[] integers(String name) {
    return Arrays.stream(get(name)).mapToInt(value -> (int) value).toArray();
  }

  /** Returns a symmetric matrix. */
  public DMatrixRMaj square(String name) {
    double[] values = get(name);
    int size = (int) Math.round(Math.sqrt(values.length));
    return DMatrixRMaj.wrap(size, size, values);
  }

  /** Returns a matrix stored column by column, as R stores it. */
  public Table table(String name, int rows) {
    return new Table(get(name), rows);
  }
}
