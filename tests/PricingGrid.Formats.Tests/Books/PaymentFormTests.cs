namespace PricingGrid.Formats.Tests;

/// <summary>Forms of payment, on a row that has a spouse's details whatever its form.</summary>
public sealed class PaymentFormTests
{
    private const string Spouse = "partner: {age: 60}";

    [Theory]
    [InlineData("SLA|Life only|Single Life Annuity|Straight life|Non réversible", "")]
    [InlineData(
        "10 C&L|10CL|C&L 120|Life with 10 years certain|120 months certain and life",
        "payments: {certainYears: 10}"
    )]
    [InlineData("5 Year Certain & Continuous|Life w/ 60 months guaranteed|5 certain", "payments: {certainYears: 5}")]
    [InlineData(
        "50% J&S|J&S50|JS 50|QJSA 50%|Joint & 1/2 Survivor",
        $"joint: {{{Spouse}, partnerShare: 0.5, contingent: true}}"
    )]
    [InlineData(
        "J&S 66 2/3|66⅔% J&S|2/3 J&S|66.67% J & S|JS67",
        $"joint: {{{Spouse}, partnerShare: 0.6666666666666666, contingent: true}}"
    )]
    [InlineData(
        "Joint and 100% survivor|100% Contingent Annuitant",
        $"joint: {{{Spouse}, partnerShare: 1, contingent: true}}"
    )]
    [InlineData("Joint life last survivor", $"joint: {{{Spouse}, partnerShare: 1}}")]
    [InlineData("Réversible à 60 %|Joint life 60%", $"joint: {{{Spouse}, partnerShare: 0.6}}")]
    [InlineData(
        "75% J&S with 10 years certain|J&S 75 10 C&L",
        $"joint: {{{Spouse}, partnerShare: 0.75, contingent: true}}, payments: {{certainYears: 10}}"
    )]
    [InlineData("Single life with cash refund", "cashRefund: {}")]
    [InlineData("10 years certain only", "payments: {certainYears: 10, termYears: 10}")]
    [InlineData("Single life temporary 15 years", "payments: {termYears: 15}")]
    public void A_form_gives_its_terms(string forms, string terms)
    {
        var expected = ReadRows.Parse<Contract>(terms);
        expected.Annuitant = new Life { Age = 65 };
        Assert.All(forms.Split('|'), form => Assert.Equal(expected, Row(form).Contract()));
    }

    [Theory]
    [InlineData("Special form B|50% J&S pop-up|Level income to 62|Lump sum|Modified cash refund|Reversionary")]
    [InlineData("10 year period certain|24 C&L|J&S 1|50% last survivor|Single/Joint|SLA 3%|SLA*|Life 10|annuity")]
    [InlineData("10 C&L 15 C&L|50% J&S 75%|Joint life first death|Cash refund instalment refund|#N/A")]
    public void A_form_that_is_not_wholly_understood_is_a_fault_of_its_row(string forms) =>
        Assert.All(forms.Split('|'), form =>
            Assert.Contains("is not known", Assert.Single(Row(form).Quotes[0].Faults).Description)
        );

    [Theory]
    [InlineData("J&S", "what share")]
    [InlineData("Certain and life", "length is not given")]
    [InlineData("Life annuity", "what is paid to them")]
    [InlineData("Deferred single life", "when it starts")]
    public void A_form_that_leaves_a_term_open_is_a_fault_of_its_row(string form, string cause) =>
        Assert.Contains(cause, Assert.Single(Row(form).Quotes[0].Faults).Description);

    private static ReadRows Row(string form) => ReadRows.Of($"Age,Form,Spouse Age\n65,\"{form}\",60");
}
