namespace PricingGrid.Engine;

/// <summary>Prices the cells of a rate sheet on one basis, exactly as single quotes are priced.</summary>
internal sealed class SheetPricer
{
    private readonly SheetGrid grid;
    private readonly Core.Basis basis;

    // Each row has either an annuity or a reason why it has none.
    private readonly Core.Annuity?[] annuities;
    private readonly string?[] whyNotOffered;
    private readonly double[] deferrals;

    private SheetPricer(SheetGrid grid, Core.Basis basis)
    {
        this.grid = grid;
        this.basis = basis;
        annuities = new Core.Annuity?[grid.Count];
        whyNotOffered = new string?[grid.Count];
        deferrals = new double[grid.Count];
    }

    /// <summary>Reads a basis and checks every cell on it. A product may be refused for some cells, but the life annuity beneath it may not.</summary>
    /// <param name="message">The basis.</param>
    /// <param name="name">Its field in the sheet.</param>
    /// <param name="grid">The cells.</param>
    /// <param name="bases">Reads the basis.</param>
    /// <param name="sheet">The place of the sheet in its request.</param>
    /// <param name="cancellation">Stops it.</param>
    public static async Task<SheetPricer> ReadAsync(
        Basis? message,
        string name,
        SheetGrid grid,
        BasisReader bases,
        Field sheet,
        CancellationToken cancellation
    )
    {
        // The faults are first noted as those of a quote.
        var quote = Field.Root();
        try
        {
            Assumptions assumptions = await bases.ReadAsync(message, quote, cancellation);
            quote.ThrowIfWrong();
            var pricer = new SheetPricer(grid, assumptions.Basis);
            for (int row = 0; row < grid.Count; row++)
                pricer.ReadCell(row, assumptions, quote);
            return pricer;
        }
        catch (BadRequestException refusal)
        {
            throw new BadRequestException([
                .. refusal
                    .Violations.Select(fault => fault with { Field = sheet[InSheet(fault.Field, name)].Path })
                    .Distinct(),
            ]);
        }
    }

    /// <summary>Why the cell's product does not go with its other terms; null if it does.</summary>
    public string? WhyNotOffered(int row) => whyNotOffered[row];

    /// <summary>The years until the cell's income starts, however the start was given.</summary>
    public double DeferralYears(int row) => deferrals[row];

    /// <summary>The rows of about a tenth of a second's work, judged by the last cell that is offered.</summary>
    public int RowsPerChunk() =>
        annuities.LastOrDefault(annuity => annuity is not null) is { } last
            ? MeasureColumns.RowsPerChunk(new Policy(last, basis, default), [Measure.Payment])
            : SheetGrid.MaxCells;

    /// <summary>Null where the cell has no price. Adds the quote's warnings.</summary>
    public double? Payment(int row, Core.Workspace workspace, List<string> warnings, CancellationToken cancellation)
    {
        if (annuities[row] is not { } annuity)
            return null;
        var evaluator = new MeasureEvaluator(
            workspace,
            new Policy(annuity, basis, Core.Amount.Premium(grid.Premium)),
            cancellation
        );
        warnings.AddRange(evaluator.Warnings());
        return evaluator.Of(Measure.Payment);
    }

    /// <summary>The field of the sheet that a field of a cell's quote came from.</summary>
    private static string InSheet(string field, string basisName) =>
        field.Split('.') switch
        {
            ["basis", .. var rest] => string.Join('.', [basisName, .. rest]),
            [.., "age"] => "ages",
            [.., "sex"] => basisName,
            _ => field,
        };

    private void ReadCell(int row, Assumptions assumptions, Field quote)
    {
        SheetCell cell = grid.CellAt(row);
        Core.Annuity lifeAnnuity = Read(grid.LifeAnnuity(cell), assumptions, quote);
        Payments terms = grid.Terms.Payments;
        deferrals[row] = terms.HasStartAge
            ? Math.Max(0, terms.StartAge - cell.Age)
            : lifeAnnuity.Payments.DeferralYears;
        try
        {
            annuities[row] = Read(grid.ContractOf(cell), assumptions, Field.Root());
        }
        catch (BadRequestException refusal)
        {
            whyNotOffered[row] = refusal.Violations[0].Description;
        }
    }

    private Core.Annuity Read(Contract contract, Assumptions assumptions, Field at)
    {
        Core.Annuity annuity = ContractReader.Read(contract, assumptions.Calendar, at);
        at.ThrowIfWrong();
        try
        {
            Pricer.Check(annuity, basis);
            return annuity;
        }
        catch (RefusalException refusal)
        {
            throw Refusals.ToBadRequest(refusal, contract, at);
        }
    }
}
