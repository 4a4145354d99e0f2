/* Tables given as {"csv": "..."}. */
#include "api/read/read.h"
#include "tests/api/expect.h"

static json_t *job_with(const char *csv)
{
    return json_pack("{s:s, s:[i,i], s:{s:{s:s}}}", "equation", "y' = n(x)*y", "domain", 400, 401,
                     "functions", "n", "csv", csv);
}

static void expect_rows(const char *csv, const double *x, const cplx *values, size_t count)
{
    json_t *document = job_with(csv);
    char *text = json_dumps(document, 0);
    workspace *work = workspace_new();
    const job_limits limits = job_default_limits();
    request asked;
    cr_assert(request_read(work, text, strlen(text), &limits, &asked), "%s\n%s", csv, work->fault.detail);
    const function *table = asked.problem.functions;
    cr_assert_eq(table->x.count, count, "%s", csv);
    for (size_t i = 0; i < count; i++)
        cr_expect(table->x.items[i].number == x[i] && table->values.items[i].number == values[i],
                  "row %zu of\n%s", i, csv);
    workspace_free(work);
    free(text);
    json_decref(document);
}

Test(spreadsheet, every_dialect_gives_the_same_rows)
{
    static const char *const DIALECTS[] = {
        "400,1.5\n500.5,-2\n1200,0.001",
        "\uFEFFx,n\r\n400,1.5\r\n500.5,-2\r\n1200,0.001\r\n",
        "Glass, measured 2024\n\nλ (nm), n\r400, 1.5\r,\r500.5, −2\r1200, 1E-3\r\r",
        "sep=;\nx;n;\n400;1,5;\n;;\n500,5;-2;\n1.200;0,001;",
        "400;1.5\n500.5;-2\n1200;1.0D-03",
        "400\t1,5\n500,5\t-2\n1\u202F200\t,001",
        "\t400\t1.5\n\t500.5\t-2\n\t1,200\t+.001",
        "# x n\n  400   1.5\n500.5\u00A0-2.\n# the last\n1200 \t 1e-3 ",
        "Sample 3\n400 1,5\n500,5 -2\n1200 0,001",
        "\"x\",\"n\"\n\"400\",\"1,5\"\n\"500,5\",\"-2\"\n\"1200\",\"0,001\"",
        ",x,n\n,400,1.5\n,500.5,-2\n,\"1,200.0\",0.001",
        "| x | n |\n| 400 | 1.5 |\n| 500.5 | -2 |\n| 1'200 | 0.001 |",
    };
    for (size_t i = 0; i < LENGTH(DIALECTS); i++)
        expect_rows(DIALECTS[i], (double[]){400, 500.5, 1200}, (cplx[]){1.5, -2, 0.001}, 3);
}

Test(spreadsheet, imaginary_parts_descending_rows_and_customary_marks)
{
    expect_rows("x,n,k\n500,2,0\n400,1,3", (double[]){500, 400}, (cplx[]){2, 1 + 3 * I}, 2);
    expect_rows("400;1,234\n500;1,456", (double[]){400, 500}, (cplx[]){1.234, 1.456}, 2);
    expect_rows("400\t1.234\n500\t1.456", (double[]){400, 500}, (cplx[]){1.234, 1.456}, 2);
    expect_rows("400\t1,2340\n500\t1,456", (double[]){400, 500}, (cplx[]){1.234, 1.456}, 2);
}

Test(spreadsheet, an_endless_line_is_not_searched)
{
    expect_problem(
        refused("invalid_job", "{`equation`: `y' = y`, `functions`: {`n`: {`csv`: `x\\n%200000d`}}}", 1),
        "/functions/n/csv", "Line 2 is too long");
}

Test(spreadsheet, doubt_and_damage_name_the_line)
{
    static const char *const MISTAKES[][2] = {
        {"x\tn\n400\t1,234\n500\t2", "line 2, the comma in `1,234`"},
        {"400;2\n\n500;1.234", "line 3, the point in `1.234`"},
        {"400;1.5\n500;1,5", "Line 1 has a decimal point in `1.5`, and line 2"},
        {"400,5,1,5\n500,5,2,5", "semicolons"},
        {"x,n\n400,1,5\n500,2,5", "Line 1 heads two columns"},
        {"400,1,5\n500,2,05", "line 2, `05`"},
        {",x,n\n0,400,1.5\n1,500,2.5", "row numbers"},
        {"x,n\n400,n/a\n500,2\n600,3", "Line 2 has `n/a`"},
        {"x,n\nInfinity,1.5\n500,2\n600,3", "Line 2 has `Infinity`"},
        {"n/a 1.5\n500 2\n600 3", "Line 1 has `n/a`"},
        {"n,x\n1,400\n2,500", "Line 1 heads a later column x"},
        {"a,b,Wavelength (nm)\n0,1,400\n1,2,500", "heads a later column Wavelength (nm)"},
        {"x,n,remarks\n400,1,ok\n500,2,ok", "columns of text"},
        {"4OO,1.5\n500,2\n600,3", "Line 1 has `4OO`"},
        {"x,n\n400,\n500,2\n600,3", "Line 2 has 1 of the columns"},
        {"400,1\n#N/A,2\n600,3", "Line 2 has `#N/A`"},
        {"400,1,0\n500,,0", "Line 2 has an empty cell"},
        {"400,1,0\n500,2", "Line 2 has 2 of the columns"},
        {"400,1\n500,2\nTotal,3", "Line 3 has `Total`"},
        {"400,1\n500,1e999", "line 2, `1e999`"},
        {"400,1\n500,2\n500,3", "Line 3 repeats"},
        {"400,1\r\n500,2\r\n450,3", "line 3, x = 450 is out of order"},
        {"400 nm,1\n500 nm,2", "without units"},
        {"glass.csv", "text of the table"},
        {"x,n\n400,1", "two rows"},
        {"\n,,\n", "empty"},
    };
    for (size_t i = 0; i < LENGTH(MISTAKES); i++) {
        json_t *document = job_with(MISTAKES[i][0]);
        char *text = json_dumps(document, 0);
        expect_problem(refused("invalid_job", "%s", text), "/functions/n/csv", MISTAKES[i][1]);
        free(text);
        json_decref(document);
    }
}
