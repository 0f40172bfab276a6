package org.fdkit.tests.docs;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.fdkit.tests.Processes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the README's example as it says to, on free ports. */
class ReadmeExampleTest {
    private static final Duration LIMIT = ofSeconds(60);

    @TempDir
    Path folder;

    private final Map<String, Process> processes = new LinkedHashMap<>();

    @AfterEach
    void endProcesses() {
        processes.values().forEach(process -> process.destroyForcibly().onExit().join());
    }

    @Test
    void survivorsSuspectTheKilledLeaderAndAgreeOnAnother() throws IOException {
        String source = Snippet.in(Snippet.ROOT.resolve("README.md")).get(0).code();
        Map<String, String> ports = new LinkedHashMap<>();
        List<String> free = Processes.freePorts(3);
        for (String id : List.of("a", "b", "c")) {
            ports.put(id, free.get(ports.size()));
            String printed = ":780" + ports.size() + "\"";
            assertThat(source).contains(printed);
            source = source.replace(printed, ":" + ports.get(id) + "\"");
        }
        assertThat(Javac.errors(folder, Map.of("Example", source))).isEmpty();
        for (String id : ports.keySet()) {
            processes.put(id, start(id, ports.get(id)));
        }
        await().atMost(LIMIT)
                .until(() -> ports.keySet().stream()
                        .allMatch(id -> last(id, "Quorum").contains("available=true")
                                && last(id, "leader").matches("leader \\[.]")
                                && last(id, "leader").equals(last("a", "leader"))));
        String leader = last("a", "leader").substring("leader [".length(), "leader [x".length());

        processes.remove(leader).destroyForcibly();

        List<String> survivors = List.copyOf(processes.keySet());
        await().atMost(LIMIT)
                .untilAsserted(() -> assertThat(survivors).allSatisfy(id -> {
                    assertThat(last(id, "suspect " + leader)).isNotEmpty();
                    assertThat(last(id, "leader"))
                            .isEqualTo(last(survivors.get(0), "leader"))
                            .matches("leader \\[[^" + leader + "]]");
                    assertThat(last(id, "Quorum")).contains(survivors.toString(), "available=true");
                }));
    }

    private Process start(String id, String port) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        String classPath = folder + File.pathSeparator + System.getProperty("java.class.path");
        return new ProcessBuilder(java, "-cp", classPath, "Example", id, port)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(id).toFile())
                .start();
    }

    private String last(String id, String prefix) {
        try (Stream<String> lines = Files.lines(folder.resolve(id))) {
            return lines.filter(line -> line.startsWith(prefix)).reduce("", (earlier, later) -> later);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
