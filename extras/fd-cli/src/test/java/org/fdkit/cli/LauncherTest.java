package org.fdkit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.Timeout.ThreadMode;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@code bin/fdkit} in a checkout whose Maven counts its builds and whose java prints its arguments. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(value = 120, threadMode = ThreadMode.SEPARATE_THREAD) // No interrupt ends a read from a process.
class LauncherTest {
    @TempDir
    Path folder;

    private final List<Process> started = new ArrayList<>();
    private Path checkout;

    @BeforeEach
    void makeCheckout() throws IOException {
        checkout = folder.resolve("a checkout");
        write("bin/fdkit", Files.readString(Path.of(System.getProperty("fdkit.root"), "bin", "fdkit")));
        write("fd-api/src/main/A.java", "first");
        write("jdk/bin/java", "#!/bin/sh\nprintf '%s\\n' \"$@\"\n");
        write("mvnw", """
                #!/bin/sh
                echo build | tee -a builds
                test ! -e broken || exit 1
                mkdir -p extras/fd-cli/target/lib
                touch extras/fd-cli/target/fd-cli-1.jar extras/fd-cli/target/lib/other.jar
                """);
        Files.createSymbolicLink(folder.resolve("link"), Path.of("a checkout/bin/fdkit"));
    }

    @AfterEach
    void killAll() {
        started.forEach(process -> process.destroyForcibly().onExit().join());
    }

    @Test
    void buildsOnceForManyLaunchesAndAgainWhenASourceChanges() throws Exception {
        List<Process> launches = List.of(launch(), launch(), launch(), launch());
        for (Process launch : launches) {
            assertThat(output(launch))
                    .endsWith(Main.class.getName(), "agent", "--id", "two words")
                    .doesNotContain("build");
        }
        assertThat(builds()).isOne();

        write("fd-api/src/main/A.java", "second");

        assertThat(launch().waitFor()).isZero();
        assertThat(builds()).isEqualTo(2);
    }

    @Test
    void aFailedBuildRunsNothingAndIsTriedAgain() throws Exception {
        write("broken", "");
        Process failed = launch();
        assertThat(output(failed)).isEmpty();
        assertThat(failed.waitFor()).isEqualTo(2);

        Files.delete(checkout.resolve("broken"));

        assertThat(output(launch())).contains(Main.class.getName());
    }

    private Process launch() throws IOException {
        ProcessBuilder launcher = new ProcessBuilder(folder.resolve("link").toString(), "agent", "--id", "two words");
        launcher.environment().put("JAVA_HOME", checkout.resolve("jdk").toString());
        Process process = launcher.start();
        started.add(process);
        return process;
    }

    private static List<String> output(Process process) {
        return process.inputReader().lines().toList();
    }

    private int builds() throws IOException {
        return Files.readAllLines(checkout.resolve("builds")).size();
    }

    private void write(String name, String text) throws IOException {
        Path file = checkout.resolve(name);
        Files.createDirectories(file.getParent());
        Files.setPosixFilePermissions(Files.writeString(file, text), PosixFilePermissions.fromString("rwx------"));
    }
}
