namespace PricingGrid.Core;

/// <summary>
/// A cash refund on two lives whose income falls on the first death, so that the refund depends on both dates.
/// With deaths in periods i &lt; j and the survivor's share s, the income received is paid[i] + s × (paid[j] − paid[i]).
/// For each i the periods j that still owe a refund are a run, whose end only moves down as i rises; running sums give its value at once.
/// </summary>
internal sealed class ReducedRefund
{
    private readonly Survivor annuitant = new(), partner = new();
    private Sample grid = null!;
    private Column paid = null!;
    private Joint joint = null!;
    private int periods;

    public void Prepare(Sample grid, Column paid, int periods, Joint joint)
    {
        (this.grid, this.paid, this.periods, this.joint) = (grid, paid, periods, joint);
        annuitant.Prepare(grid.Annuitant, grid.Discount, paid, periods);
        partner.Prepare(grid.Partner, grid.Discount, paid, periods);
    }

    public Worth Value(double amount)
    {
        // Deaths in one period are counted once, with the partner as the survivor; the share then makes no difference.
        Worth partnerLast = partner.Value(amount, grid.Annuitant.Values, paid.Values[..periods], joint.PartnerShare, gap: 0);
        Worth annuitantLast = annuitant.Value(amount, grid.Partner.Values, paid.Values[..periods], joint.AnnuitantShare, gap: 1);
        return new Worth(partnerLast.Value + annuitantLast.Value, partnerLast.Slope + annuitantLast.Slope);
    }

    private sealed class Survivor
    {
        // Before each edge: the value of 1 paid for this life's death, and of the income paid by then.
        private readonly Column claims = new(), paidClaims = new();

        public void Prepare(Column survival, Column discount, Column paid, int periods)
        {
            claims.Resize(Column.VectorsFor(periods + 1));
            paidClaims.Resize(Column.VectorsFor(periods + 1));
            ReadOnlySpan<double> alive = survival.Values, factor = discount.Values, received = paid.Values;
            Span<double> sums = claims.Values, paidSums = paidClaims.Values;
            double sum = sums[0] = 0, paidSum = paidSums[0] = 0;
            for (int j = 0; j < periods; j++)
            {
                double claim = factor[j + 1] * (alive[j] - alive[j + 1]);
                sums[j + 1] = sum += claim;
                paidSums[j + 1] = paidSum += claim * received[j];
            }
        }

        public Worth Value(double amount, ReadOnlySpan<double> otherAlive, ReadOnlySpan<double> paid, double share, int gap)
        {
            ReadOnlySpan<double> sums = claims.Values, paidSums = paidClaims.Values;
            double value = 0, slope = 0;
            for (int i = 0, end = paid.Length; i < paid.Length; i++)
            {
                double left = amount - (1 - share) * paid[i];
                int from = i + gap;
                while (end > from && share * paid[end - 1] > left)
                    end--;
                if (end <= from)
                    break;

                double dies = otherAlive[i] - otherAlive[i + 1], owed = sums[end] - sums[from];
                value += dies * (left * owed - share * (paidSums[end] - paidSums[from]));
                slope += dies * owed;
            }

            return new Worth(value, slope);
        }
    }
}
