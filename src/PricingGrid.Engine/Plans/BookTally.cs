namespace PricingGrid.Engine;

/// <summary>Adds up a book's results, block by block and in order.</summary>
internal sealed class BookTally(BookLayout layout)
{
    public const string Ok = "ok",
        NotViable = "not_viable",
        Error = "error";

    private long ok,
        notViable,
        error;
    private CompensatedSum premiums,
        incomes;

    public BookTotals Totals =>
        new()
        {
            Ok = ok,
            NotViable = notViable,
            Error = error,
            Premium = premiums.Value,
            Income = incomes.Value,
            Columns = { layout.OwnColumns },
        };

    public void Add(ResultBlock block)
    {
        ResultColumn status = block.Columns[layout.PlaceOf("status")];
        ResultColumn premium = block.Columns[layout.PlaceOf("premium")];
        ResultColumn income = block.Columns[layout.PlaceOf("income")];
        for (int row = 0; row < block.RowCount; row++)
        {
            switch (status.Texts[row])
            {
                case Ok:
                    ok++;
                    premiums.Add(premium.Numbers[row]);
                    incomes.Add(income.Numbers[row]);
                    break;
                case NotViable:
                    notViable++;
                    break;
                default:
                    error++;
                    break;
            }
        }
    }

    /// <summary>Kahan's sum, which keeps the cents of ten million premiums.</summary>
    private struct CompensatedSum
    {
        private double lost;

        public double Value { get; private set; }

        public void Add(double term)
        {
            double corrected = term - lost;
            double sum = Value + corrected;
            lost = sum - Value - corrected;
            Value = sum;
        }
    }
}
