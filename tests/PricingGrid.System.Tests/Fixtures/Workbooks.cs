using System.Text;
using ExcelDataReader;

namespace PricingGrid.SystemTests;

internal static class Workbooks
{
    /// <summary>Every cell of every sheet, by a reader that is not the product's.</summary>
    public static List<List<object?[]>> Sheets(byte[] workbook)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(workbook));
        List<List<object?[]>> sheets = [];
        do
        {
            sheets.Add([]);
            while (reader.Read())
                sheets[^1].Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
        } while (reader.NextResult());
        return sheets;
    }
}
