package spatlatent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "threads",
          "math",
          "graph",
          "optimise",
          "layout",
          "mcmc",
          "summary",
          "field",
          "latent",
          "observation",
          "design",
          "alignment",
          "allocation",
          "partitions",
          "model",
          "bridge");

  private static final JavaClasses ENGINE =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("test-classes"))
          .importPackages("spatlatent");

  @Test
  void eachLayerUsesOnlyEarlierOnes() {
    for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
      String[] later =
          LAYERS.stream()
              .skip(layer + 1)
              .map(name -> "spatlatent." + name + "..")
              .toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage("spatlatent." + LAYERS.get(layer) + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .check(ENGINE);
    }
  }

  @Test
  void noModelUsesAnother() {
    slices().matching("spatlatent.model.(*)..").should().notDependOnEachOther().check(ENGINE);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("spatlatent.(**)").should().beFreeOfCycles().check(ENGINE);
  }

  @Test
  void modelsHaveNoThreadsOrFiles() {
    noClasses()
        .that()
        .resideInAPackage("spatlatent.model..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.lang\\.Thread|java\\.(util\\.concurrent|io|nio\\.file)\\..*")
        .check(ENGINE);
  }

  @Test
  void nothingPrintsOrExits() {
    GeneralCodingRules.NO_CLASSES_SHOULD_ACCESS_STANDARD_STREAMS.check(ENGINE);
    noClasses().should().callMethod(System.class, "exit", int.class).check(ENGINE);
  }
}
