import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import org.coode.owlapi.functionalparser.OWLFunctionalSyntaxOWLParser;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyManager;

/**
 * Runs HermiT's consistency test, for one request after another.
 *
 * <p>A request is one line of tab-separated fields: a limit in seconds of CPU time, an ontology,
 * and any number of extensions to it, all in functional syntax. The reply is one line:
 * "inconsistent"; or "consistent" and a digit for each extension, 1 if it makes the ontology
 * inconsistent; or "timeout"; or "error" and a cause; or "stuck", after which the process exits.
 */
public final class Oracle {
    private final OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
    private volatile Reasoner reasoner;
    private volatile boolean late;

    public static void main(String[] arguments) throws Exception {
        var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = input.readLine()) != null; ) {
            List<String> fields = List.of(line.split("\t"));
            double limit = Double.parseDouble(fields.get(0));
            String reply = new Oracle().answerInTime(limit, fields.subList(1, fields.size()));
            System.out.println(reply);
            if (reply.equals("stuck")) {
                Runtime.getRuntime().halt(0);
            }
        }
    }

    /** The limit is on CPU time, so that a busy machine does not put timeouts in the cache. */
    private String answerInTime(double limit, List<String> documents) throws InterruptedException {
        var task = new FutureTask<>(() -> answer(documents));
        var worker = new Thread(task);
        worker.start();
        while (worker.isAlive()) {
            worker.join(20);
            double used = ManagementFactory.getThreadMXBean().getThreadCpuTime(worker.getId()) / 1e9;
            if (used > limit + 1) {
                return "stuck";
            }
            if (used > limit && reasoner != null) {
                late = true;
                reasoner.interrupt();
            }
        }
        try {
            return task.get();
        } catch (ExecutionException failure) {
            return late ? "timeout" : "error " + failure.getCause().toString().replaceAll("\\s+", " ");
        }
    }

    private String answer(List<String> documents) throws Exception {
        OWLOntology ontology = parse(documents.get(0));
        if (!isConsistent(ontology)) {
            return "inconsistent";
        }
        var reply = new StringBuilder("consistent ");
        for (String extension : documents.subList(1, documents.size())) {
            var added = new HashSet<OWLAxiom>(parse(extension).getAxioms());
            added.removeIf(ontology::containsAxiom);
            manager.addAxioms(ontology, added);
            reply.append(isConsistent(ontology) ? '0' : '1');
            manager.removeAxioms(ontology, added);
        }
        return reply.toString();
    }

    private OWLOntology parse(String document) throws Exception {
        OWLOntology ontology = manager.createOntology();
        new OWLFunctionalSyntaxOWLParser().parse(new StringDocumentSource(document), ontology);
        return ontology;
    }

    /** Each test has a new reasoner, so that nothing carries over from the one before. */
    private boolean isConsistent(OWLOntology ontology) throws TimeoutException {
        if (late) {
            throw new TimeoutException();
        }
        reasoner = new Reasoner(new Configuration(), ontology);
        try {
            return reasoner.isConsistent();
        } finally {
            reasoner.dispose();
        }
    }
}
