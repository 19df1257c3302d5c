using System.Text;

namespace PricingGrid.Formats.Tests;

public sealed class PopulationReaderTests
{
    private const string Deaths = "Deaths (period 1x1)";
    private const string Exposures = "Exposure to risk (period 1x1)";

    [Theory]
    [InlineData(
        "year,age,deaths,central_exposure\n2000,60,10,1000.5\n2000,61,12,900\n2001,60,9,1100\n2001,61,11,950\n"
    )]
    [InlineData(
        "Our members\n\nAge;Jahr;Exposure;Death rate;Deaths\n61;2001;950;0,01;11\n60;2001;1.100;0,01;9\n60;2000;1.000,5;0,01;10\n61;2000;900;0,01;12\nSource: made up\n"
    )]
    [InlineData(
        "Year\tAge\tInitial exposure\tDeaths\n2000\t60\t1005.5\t10\n2000\t61\t906\t12\n2001\t60\t1104.5\t9\n2001\t61\t955.5\t11\n"
    )]
    [InlineData(
        "Deaths\nAge,2000,2001\n60,10,9\n61,12,11\nTotal,22,20\n",
        "Exposures\nYear,60,61\n2000,1000.5,900\n2001,\"1,100\",950\n"
    )]
    public void Each_layout_gives_the_same_figures(params string[] files)
    {
        MortalityFitRequest request = Read(files).ToRequest(new PopulationChoice());

        Assert.Equal((60, 2000), (request.FirstAge, request.FirstYear));
        Assert.Equal([10, 9, 12, 11], request.Deaths.SelectMany(row => row.Values));
        Assert.Equal([1000.5, 1100, 900, 950], request.Exposures.SelectMany(row => row.Values));
    }

    [Fact]
    public void The_Human_Mortality_Databases_files_are_told_apart_by_their_titles_and_lose_their_thin_ages()
    {
        PopulationReader reader = Read(Hmd(Exposures, scale: 10), Hmd(Deaths, scale: 1));

        MortalityFitRequest request = reader.ToRequest(new PopulationChoice(Sex.Male));

        Assert.Equal([4, 5, 2, 3], request.Deaths.SelectMany(row => row.Values));
        Assert.Equal([40, 50, 20, 30], request.Exposures.SelectMany(row => row.Values));
        Assert.Contains("Ages from 109 on are left out", Assert.Single(reader.Warnings));
    }

    [Theory]
    [InlineData(Exposures, "select.sex", "female, male, total")]
    [InlineData("Death rates (period 1x1)", "content", "Rates of death")]
    [InlineData("Exposure to risk (cohort 1x1)", "content", "years of birth")]
    [InlineData(Deaths, "content", "second figure for age 107 in 2000")]
    public void A_second_file_that_leaves_doubt_is_refused(string title, string field, string cause)
    {
        var refusal = Assert.Throws<BadRequestException>(() =>
            Read(Hmd(Deaths, scale: 1), Hmd(title, scale: 10)).ToRequest(new PopulationChoice())
        );

        Assert.Equal(field, refusal.Violations[0].Field);
        Assert.Contains(cause, refusal.Message);
    }

    [Theory]
    [InlineData("year,age,deaths,exposure\n2000,60-64,1,9\n2000,65-69,1,9\n", "age 61 in 2000")]
    [InlineData("year,age,deaths,exposure\n2000,60,few,9\n", "row 2, column C")]
    [InlineData("year;age;deaths;exposure\n2000;60;1;1.234\n", "separator of thousands")]
    [InlineData("year,age,deaths\n2000,60,1\n", "no exposures")]
    [InlineData("age,qx\n60,0.01\n", "No deaths or exposures")]
    public void A_file_that_cannot_be_fitted_says_why(string file, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<BadRequestException>(() => Read(file).ToRequest(new PopulationChoice())).Message
        );

    private static PopulationReader Read(params string[] files)
    {
        var reader = new PopulationReader(maxUnpackedBytes: 1 << 20);
        foreach (string file in files)
            reader.Read(new MemoryStream(Encoding.UTF8.GetBytes(file)), "download.txt");
        return reader;
    }

    /// <summary>Made-up figures in that database's layout.</summary>
    private static string Hmd(string title, int scale)
    {
        string Row(int year, string age, int men) =>
            $"  {year}        {age, 4}        {7 * scale, 12:F2}    {men * scale, 12:F2}    {(7 + men) * scale, 12:F2}\n";
        return $"Ruritania, {title}, \tLast modified: 03 Feb 2022;  Methods Protocol: v6 (2017)\n\n"
            + "  Year          Age             Female            Male           Total\n"
            + (Row(2000, "107", 4) + Row(2000, "108", 2) + Row(2000, "109", 0) + Row(2000, "110+", 1))
            + (Row(2001, "107", 5) + Row(2001, "108", 3) + Row(2001, "109", 1) + Row(2001, "110+", 1));
    }
}
