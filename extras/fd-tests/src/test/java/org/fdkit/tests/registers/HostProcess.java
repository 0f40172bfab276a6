package org.fdkit.tests.registers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.List;
import org.fdkit.Node;
import org.fdkit.ValueOracle;
import org.fdkit.agreement.Mutexes;
import org.fdkit.agreement.SharedRegisters;
import org.fdkit.node.NodeBuilder;
import org.fdkit.node.Nodes;
import org.fdkit.output.CrashReport;
import org.fdkit.problem.Locks;
import org.fdkit.reductions.RegisterReductions;
import org.fdkit.spi.Registers;

/** One process of a group that shares only a directory. It prints each answer, and locks when it reads a line. */
final class HostProcess {
    private HostProcess() {}

    public static void main(String[] args) throws IOException {
        Path directory = Path.of(args[1]);
        try (Node node = node(args[0], "host")) {
            Registers registers = SharedRegisters.inDirectory(node, directory);
            ValueOracle<CrashReport> qp =
                    RegisterReductions.qpFromLocks(node, registers, Mutexes.inDirectory(node, directory));
            Locks locks = Mutexes.bakery(node, registers, qp);
            qp.addListener(
                    report -> System.out.println("trusted " + report.trusted() + " crashed " + report.crashed()));
            // It ends with its input, so that it cannot outlive the test.
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
            while (input.readLine() != null) {
                locks.acquire("x").thenAccept(hold -> System.out.println("token " + hold.token()));
            }
        }
    }

    /** The in-memory transport reaches no other JVM, so the group's only link is the directory. */
    static Node node(String id, String network) {
        NodeBuilder builder = Nodes.builder().id(id).bind("mem://" + network + "-" + id);
        List.of("a", "b", "c").forEach(member -> builder.member(member, "mem://" + network + "-" + member));
        return builder.start();
    }
}
