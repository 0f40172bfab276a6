package org.fdkit.cli.simulate;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.testkit.FakeFailureDetector;
import org.fdkit.testkit.FakeLeaderOracle;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Scenario;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunPageTest {
    private static final List<String> NAMES = List.of("<b>x</b>", "</svg><hr>", "${verdict}&\"");

    /** Returns the page of a failing run in which every name looks like markup. */
    private static String page() throws IOException {
        List<ProcessId> ids = NAMES.stream().map(ProcessId::of).toList();
        Simulation<FakeFailureDetector> sim = Simulation.builder()
                .processes(ids)
                .recording()
                .startEach(process -> {
                    FakeLeaderOracle leader = new FakeLeaderOracle();
                    leader.elect(ids.get(0));
                    process.track("leader", leader);
                    process.record(NAMES.get(1));
                    return new FakeFailureDetector();
                });
        sim.at(ofSeconds(1), () -> sim.get(ids.get(0)).suspect(ids.get(1)));
        sim.at(ofSeconds(2), () -> sim.crash(ids.get(1)));
        sim.runFor(ofSeconds(10));
        Trace trace = sim.trace();
        Scenario scenario =
                Scenario.of(3).withFault(Fault.at(ofSeconds(1), "cut", NAMES.get(0), NAMES.get(1), ofSeconds(1)));
        Verdict verdict = Checkers.of(Guarantee.perfect()).check(trace);
        return RunPage.render(NAMES.get(0), trace, scenario, verdict, Map.of(NAMES.get(0), NAMES.get(1)));
    }

    private static Optional<Path> chromium() {
        return Splitter.on(File.pathSeparatorChar)
                .splitToStream(Objects.toString(System.getenv("PATH"), ""))
                .flatMap(directory -> Stream.of("chromium", "chromium-browser").map(name -> Path.of(directory, name)))
                .filter(Files::isExecutable)
                .findFirst();
    }

    @Test
    void pageIsSelfContainedAndNamesStayText() throws IOException {
        assertThat(page())
                .contains("&lt;b&gt;x&lt;/b&gt;", "${verdict}&amp;&quot;")
                .doesNotContain("<b>", "<hr>", "<script", "src=", "href=", "url(");
    }

    @Test
    void browserShowsALaneForEachNodeAndTheVerdict(@TempDir Path directory) throws IOException, InterruptedException {
        Optional<Path> chromium = chromium();
        assumeTrue(chromium.isPresent(), "there is no chromium on PATH");
        List<String> command = new ArrayList<>(List.of(
                chromium.get().toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + directory.resolve("profile"),
                "--dump-dom",
                Files.writeString(directory.resolve("run.html"), page()).toUri().toString()));
        if (System.getProperty("user.name").equals("root")) {
            // Chromium refuses to start as root with its sandbox on.
            command.add(1, "--no-sandbox");
        }
        Path dom = directory.resolve("dom");
        Process browser = new ProcessBuilder(command)
                .redirectOutput(dom.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            assertThat(browser.waitFor(2, TimeUnit.MINUTES)).isTrue();
        } finally {
            browser.destroyForcibly();
        }

        String parsed = Files.readString(dom);
        assertThat(Pattern.compile("<text class=\"node\"[^>]*>([^<]*)<")
                        .matcher(parsed)
                        .results()
                        .map(found -> found.group(1)))
                .containsExactly("network", "${verdict}&amp;\"", "&lt;/svg&gt;&lt;hr&gt;", "&lt;b&gt;x&lt;/b&gt;");
        assertThat(parsed)
                .contains("violated: strong accuracy", "<rect class=\"wrong\"", "<rect class=\"right\"", ">crash<")
                .doesNotContain("<b>", "<hr>");
    }
}
