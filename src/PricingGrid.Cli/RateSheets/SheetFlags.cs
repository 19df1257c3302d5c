using PricingGrid.Engine;

namespace PricingGrid.Cli;

/// <summary>The flags that say which cells a rate sheet has, and on what terms.</summary>
internal sealed class SheetFlags
{
    private readonly Option<double?> premium;
    private readonly Option<string?> ages;
    private readonly Option<string?> lives;
    private readonly Option<string[]?> products;
    private readonly Option<string?> deferrals;
    private readonly Option<string?> title;
    private readonly Option<string[]?> notes;
    private readonly ContractFlags contractFlags;
    private readonly ProductFlags productFlags;

    public SheetFlags(Flags flags)
    {
        premium = flags.Money("--premium", "premium", "The single premium. Default: 100,000.");
        ages = flags.Word("--ages", "AGES", "ages", "FROM:TO:STEP, or a list as 60,62,65. Default: 55:85:5.");
        lives = flags.Word("--lives", "LIST", "lives", "Some of male, female and joint. Default: all three.");
        products = flags.Words(
            "--products",
            "LIST",
            "products",
            $"With commas between them; 20 bequest is a decreasing bequest. Default: {string.Join(", ", SheetProduct.DefaultNames)}."
        );
        deferrals = flags.Word(
            "--deferrals",
            "YEARS",
            "rateSheet.deferralYears",
            "Years until the income starts, written like --ages. Default: 0."
        );
        title = flags.Word("--title", "TEXT", "title", "The heading of the sheet. Default: Annuity rates.");
        notes = flags.Words(
            "--note",
            "TEXT",
            "notes",
            "A line to print under the heading. It may be given several times."
        );
        contractFlags = new ContractFlags(flags);
        productFlags = new ProductFlags(flags, hasBequestByDefault: false);
    }

    public static Sex[] SexesOf(RateSheet sheet) =>
        sheet.Lives switch
        {
            [SheetLives.Male] => [Sex.Male],
            [SheetLives.Female] => [Sex.Female],
            _ => [Sex.Male, Sex.Female],
        };

    /// <summary>The sheet without its bases.</summary>
    public RateSheet Read(ParseResult line)
    {
        Flags.AtMostOne(line, [deferrals, .. contractFlags.Payments.StartOptions]);
        var sheet = new RateSheet
        {
            Ages = { ReadYears(line, ages) },
            Lives = { Split(line.GetValue(lives)).Select(ReadLives) },
            DeferralYears = { ReadYears(line, deferrals) },
            Contract = contractFlags.Read(line, new Life(), new Life()),
            Title = line.GetValue(title) ?? "",
            Notes = { line.GetValue(notes) ?? [] },
        };
        if (sheet.Contract.Joint.Equals(new Joint { Partner = new Life() }))
            sheet.Contract.Joint = null;
        if (line.GetValue(premium) is { } paid)
            sheet.Premium = paid;
        AddProducts(sheet, line);
        return sheet;
    }

    private static string[] Split(string? list) => list?.Split(',', StringSplitOptions.TrimEntries) ?? [];

    private static IEnumerable<double> ReadYears(ParseResult line, Option<string?> flag) =>
        Split(line.GetValue(flag))
            .SelectMany(part =>
                ReadRange(part)
                ?? throw new BadRequestException(
                    flag.Name,
                    $"{Text.Quoted(part)} is neither a number of years nor a rising range like 55:85:5 of at most {SheetGrid.MaxCells:N0} values."
                )
            );

    /// <summary>65, 55:85 or 55:85:5. Decimals keep 60:61:0.1 from ending in stray digits.</summary>
    private static IEnumerable<double>? ReadRange(string text)
    {
        double?[] numbers = [.. text.Split(':').Select(TypedNumber.Plain)];
        if (numbers is [{ } single])
            return [single];
        if (numbers.Length > 3 || !numbers.All(number => number is >= 0 and < 1e6))
            return null;

        decimal from = (decimal)numbers[0]!;
        decimal to = (decimal)numbers[1]!;
        decimal step = numbers.Length == 3 ? (decimal)numbers[2]! : 1;
        if (step == 0 || to < from || to - from >= step * SheetGrid.MaxCells)
            return null;
        return Enumerable.Range(0, 1 + (int)((to - from) / step)).Select(i => (double)(from + i * step));
    }

    private SheetLives ReadLives(string word) =>
        word.ToLowerInvariant() switch
        {
            "male" or "m" or "man" or "men" => SheetLives.Male,
            "female" or "f" or "woman" or "women" => SheetLives.Female,
            "joint" or "couple" or "couples" => SheetLives.Joint,
            _ => throw new BadRequestException(lives.Name, $"{Text.Quoted(word)} is not one of male, female, joint."),
        };

    /// <summary>As in a quote, a flag such as <c>--certain-years</c> adds its product to the others.</summary>
    private void AddProducts(RateSheet sheet, ParseResult line)
    {
        sheet.Products.AddRange((line.GetValue(products) ?? []).SelectMany(Split));
        sheet.Contract.LumpSum = productFlags.ReadLumpSum(line);
        List<string> added = [];
        if (productFlags.CertainYears(line) is { } certainYears)
            added.Add($"{certainYears} certain");
        if (productFlags.BequestYears(line) is { } bequestYears)
            added.Add($"{bequestYears} bequest");
        if (sheet.Contract.LumpSum is not null)
            added.Add(SheetProduct.LumpSumName);

        if (added.Count > 0 && sheet.Products.Count == 0)
            sheet.Products.AddRange(SheetProduct.DefaultNames);
        sheet.Products.AddRange(added.Except(sheet.Products).ToArray());
    }
}
