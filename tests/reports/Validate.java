import java.io.File;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.flavours.PDFAFlavour;
import org.verapdf.pdfa.results.TestAssertion;

/** Prints each rule of PDF/A-3b and PDF/UA-1 that veraPDF finds broken: file, profile, rule and message. */
public class Validate {
    public static void main(String[] paths) throws Exception {
        VeraGreenfieldFoundryProvider.initialise();
        var foundry = Foundries.defaultInstance();
        for (String path : paths) {
            for (var flavour : new PDFAFlavour[] {PDFAFlavour.PDFA_3_B, PDFAFlavour.PDFUA_1}) {
                try (var parser = foundry.createParser(new File(path), flavour)) {
                    var result = foundry.createValidator(flavour, false).validate(parser);
                    System.out.println(path + "\t" + flavour + "\tchecked\t" + result.getTotalAssertions());
                    for (var failed : result.getTestAssertions()) {
                        if (failed.getStatus() == TestAssertion.Status.FAILED) {
                            var rule = failed.getRuleId();
                            System.out.println(String.join("\t", path, flavour.toString(),
                                rule.getClause() + "-" + rule.getTestNumber(),
                                failed.getMessage().replace('\n', ' ') + " " + failed.getLocation().getContext()));
                        }
                    }
                }
            }
        }
    }
}
