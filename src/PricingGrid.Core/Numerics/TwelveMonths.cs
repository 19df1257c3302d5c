using System.Runtime.InteropServices;

namespace PricingGrid.Core;

/// <summary>A year of monthly values, as three vectors of four.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 8)]
internal struct TwelveMonths
{
    public Vector256<double> First;
    public Vector256<double> Middle;
    public Vector256<double> Last;

    /// <summary>The same memory, as far as it holds whole years.</summary>
    public static Span<TwelveMonths> Of(Span<double> months) => MemoryMarshal.Cast<double, TwelveMonths>(months);
}
