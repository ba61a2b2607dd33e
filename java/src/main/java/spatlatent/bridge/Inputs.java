package spatlatent.bridge;

import com.google.gson.Gson;
import spatlatent.math.NamedArrays;

/** What R hands over for one piece of work: a model's name, its specification and its arrays. */
public final class Inputs {
  private final String model;
  private final String specification;
  private NamedArrays arrays = new NamedArrays();

  /** Takes the specification as JSON. */
  public Inputs(String model, String specification) {
    this.model = model;
    this.specification = specification;
  }

  public void put(String name, double[] values) {
    arrays.put(name, values);
  }

  String model() {
    return model;
  }

  <T> T specification(Class<T> type) {
    return new Gson().fromJson(specification, type);
  }

  /** Gives up the arrays, since R may hold on to this object long after it is used. */
  NamedArrays take() {
    NamedArrays taken = arrays;
    arrays = new NamedArrays();
    return taken;
  }
}
