using Google.Protobuf.Collections;

namespace PricingGrid.Engine;

/// <summary>One cell of a rate sheet. Its deferral is null where the sheet's contract gives the start.</summary>
internal readonly record struct SheetCell(double Age, SheetLives Lives, SheetProduct Product, double? Deferral);

/// <summary>The cells of a rate sheet, and the contract of each. Rows run through the deferrals, then the products, the lives and the ages.</summary>
internal sealed class SheetGrid
{
    public const int MaxCells = 10_000;

    private const double PremiumByDefault = 100_000;

    private SheetGrid(RateSheet sheet, Field at)
    {
        Ages = sheet.Ages.Count > 0 ? ReadYears(sheet.Ages, at["ages"]) : [55, 60, 65, 70, 75, 80, 85];
        Lives =
            sheet.Lives.Count > 0
                ? ReadLives(sheet.Lives, at["lives"])
                : [SheetLives.Male, SheetLives.Female, SheetLives.Joint];
        Deferrals =
            sheet.DeferralYears.Count > 0
                ? [.. ReadYears(sheet.DeferralYears, at["deferralYears"]).Cast<double?>()]
                : [null];
        Products = ReadProducts(sheet, at["products"]);
        Premium = at.Optional("premium", sheet.HasPremium, sheet.Premium, Limits.Amount) ?? PremiumByDefault;

        Terms = sheet.Contract?.Clone() ?? new Contract();
        Terms.Annuitant ??= new Life();
        Terms.Payments ??= new Payments();
        CheckTerms(at["contract"]);
        Terms.ClearDeathBenefit();
        Terms.Joint ??= new Joint();
        Terms.Joint.Partner ??= new Life();
    }

    public double[] Ages { get; }

    public SheetLives[] Lives { get; }

    public SheetProduct[] Products { get; }

    public double?[] Deferrals { get; }

    public double Premium { get; }

    /// <summary>What all cells share: a couple's life annuity with no ages or sexes.</summary>
    public Contract Terms { get; }

    public int Count => Ages.Length * Lives.Length * Products.Length * Deferrals.Length;

    /// <summary>Throws if any field of the sheet, its bases aside, is wrong.</summary>
    public static SheetGrid Read(RateSheet sheet, Field at)
    {
        double cells = new[]
        {
            sheet.Ages.Count,
            sheet.Lives.Count,
            sheet.Products.Count,
            sheet.DeferralYears.Count,
        }.Max();
        SheetGrid? grid = cells <= MaxCells ? new SheetGrid(sheet, at) : null;
        if (grid is not null)
            cells = (double)grid.Ages.Length * grid.Lives.Length * grid.Products.Length * grid.Deferrals.Length;
        if (cells > MaxCells)
            at["ages"].Refuse($"A sheet may have {MaxCells:N0} cells: ages × lives × products × deferrals.");
        CheckLines([sheet.Title], mostLines: 1, longest: 200, at["title"]);
        CheckLines(sheet.Notes, mostLines: 20, longest: 1000, at["notes"]);
        CheckLines(sheet.Sources, mostLines: 100, longest: 1000, at["sources"]);
        at.ThrowIfWrong();
        return grid!;
    }

    public int RowOf(int age, int lives, int product, int deferral) =>
        ((age * Lives.Length + lives) * Products.Length + product) * Deferrals.Length + deferral;

    public SheetCell CellAt(int row)
    {
        (int rest, int deferral) = Math.DivRem(row, Deferrals.Length);
        (rest, int product) = Math.DivRem(rest, Products.Length);
        (int age, int lives) = Math.DivRem(rest, Lives.Length);
        return new SheetCell(Ages[age], Lives[lives], Products[product], Deferrals[deferral]);
    }

    /// <summary>The cell's contract before its product is applied.</summary>
    public Contract LifeAnnuity(SheetCell cell)
    {
        Contract contract = Terms.Clone();
        contract.Annuitant.Age = cell.Age;
        contract.Annuitant.Sex = cell.Lives == SheetLives.Female ? Sex.Female : Sex.Male;
        contract.Joint.Partner.Age = cell.Age;
        contract.Joint.Partner.Sex = Sex.Female;
        if (cell.Lives != SheetLives.Joint)
            contract.Joint = null;
        if (cell.Deferral is { } years)
            contract.Payments.DeferralYears = years;
        return contract;
    }

    public Contract ContractOf(SheetCell cell)
    {
        Contract contract = LifeAnnuity(cell);
        cell.Product.Apply(contract);
        return contract;
    }

    private static double[] ReadYears(IReadOnlyList<double> values, Field at)
    {
        RefuseRepeats(values, at);
        return [.. values.Select((value, i) => at[i].Number(value, Limits.Years))];
    }

    private static SheetLives[] ReadLives(IReadOnlyList<SheetLives> lives, Field at)
    {
        if (lives.Any(each => each == SheetLives.Unspecified || !Enum.IsDefined(each)))
            at.Refuse("Each must be SHEET_LIVES_MALE, SHEET_LIVES_FEMALE or SHEET_LIVES_JOINT.");
        RefuseRepeats(lives, at);
        return [.. lives];
    }

    private static SheetProduct[] ReadProducts(RateSheet sheet, Field at)
    {
        IReadOnlyList<string> names = sheet.Products.Count > 0 ? sheet.Products : SheetProduct.DefaultNames;
        SheetProduct[] products =
        [
            .. names
                .Select((name, i) => SheetProduct.Read(name, sheet.Contract?.LumpSum, at[i]))
                .OfType<SheetProduct>(),
        ];
        RefuseRepeats(products.Select(product => product.Name), at);
        return products;
    }

    private static void RefuseRepeats<T>(IEnumerable<T> values, Field at)
    {
        if (values.GroupBy(value => value).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            at.Refuse($"{repeated.Key} is given twice.");
    }

    private static void CheckLines(RepeatedField<string> lines, int mostLines, int longest, Field at)
    {
        if (lines.Count > mostLines)
            at.Refuse($"It may have {mostLines} lines.");
        if (lines.Any(line => line.Length > longest))
            at.Refuse($"A line may have {longest:N0} characters.");
    }

    private static void RefuseAgeAndSex(Life? life, Field at)
    {
        if (life is not (null or { BornCase: Life.BornOneofCase.None, Sex: Sex.Unspecified }))
            at.Refuse("The sheet gives each life its age and sex. Leave them out, and choose with ages and lives.");
    }

    /// <summary>Refuses each term that the sheet would overwrite or ignore.</summary>
    private void CheckTerms(Field at)
    {
        RefuseAgeAndSex(Terms.Annuitant, at["annuitant"]);
        RefuseAgeAndSex(Terms.Joint?.Partner, at["joint"]["partner"]);
        if (Terms.Joint is not null && !Lives.Contains(SheetLives.Joint))
            at["joint"].Refuse("The terms of a partner apply only to a sheet with couples.");

        Payments payments = Terms.Payments;
        if (payments.Frequency == Frequency.Continuous)
            at["payments"]["frequency"].Refuse("A rate sheet shows payments, and a continuous income has none.");
        if (payments.CertainYears != 0)
            at["payments"]["certainYears"].Refuse("A certain period is a product of the sheet, as 10 certain.");
        if (
            Deferrals is not [null]
            && (payments.DeferralYears != 0 || payments.HasStartAge || payments.StartDate.Length > 0)
        )
            at["payments"].Refuse("It gives a start, and so do the sheet's deferralYears. Give only one of them.");
        if (Terms.HasPremiumYears)
            at["premiumYears"].Refuse("A rate sheet is for a single premium.");

        bool isLumpSumShown =
            Terms.LumpSum is not null && Products.Any(product => product.Name == SheetProduct.LumpSumName);
        if (Terms.DeathBenefitCase != Contract.DeathBenefitOneofCase.None && !isLumpSumShown)
            at.Refuse(
                "Its death benefit would be ignored. Choose death benefits with products; lump sum takes the contract's."
            );
    }
}
