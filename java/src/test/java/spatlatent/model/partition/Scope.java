package spatlatent.model.partition;

import spatlatent.field.FieldSpec;
import spatlatent.testing.FieldSpecs;

/** The fields that a partition model can have. */
enum Scope {
  NONE,
  INDEPENDENT,
  GLOBAL,
  CLUSTER,
  CAR,
  BYM2;

  FieldSpec field() {
    return switch (this) {
      case NONE -> FieldSpec.NONE;
      case INDEPENDENT -> FieldSpecs.INDEPENDENT;
      case CAR -> FieldSpecs.car("", true);
      case BYM2 -> FieldSpec.of("bym2");
      case GLOBAL, CLUSTER -> FieldSpecs.process(0, this == CLUSTER);
    };
  }
}
