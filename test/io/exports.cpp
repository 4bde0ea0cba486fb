// SPDX-License-Identifier: MPL-2.0
// What Octave, Abaqus and spreadsheets write.
#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;

namespace {

const std::string kTriplets = "1 1 4\n2 1 -1.5\n2 2 50\n3 2 0.25\n3 3 6\n";
const std::string kOctaveMatrix =
    "# name: K\n# type: sparse matrix\n# nnz: 7\n# rows: 3\n# columns: 3\n"
    "1 1 4\n2 1 -1.5\n1 2 -1.5\n2 2 50\n3 2 0.25\n2 3 0.25\n3 3 6\n";
const std::string kOctaveLoad = "# name: f\n# type: matrix\n# rows: 3\n# columns: 2\n 1 4\n 2 5\n 3 6\n";
const std::string kAbaqus =
    "1,1, 1,1,  4.0e+00\n1,2, 1,1, -1.5e+00\n1,2, 1,2,  5.0e+01\n7,1, 1,2,  2.5e-01\n7,1, 7,1,  6.0e+00\n";

/// The triplets in the form of `line`, where I, J and V stand for their parts.
std::string table(const std::string& line) {
  const std::vector<std::vector<std::string>> entries{
      {"1", "1", "4"}, {"2", "1", "-1.5"}, {"2", "2", "50"}, {"3", "2", "0.25"}, {"3", "3", "6"}};
  std::string text;
  for (const auto& entry : entries)
    text += replaced(replaced(replaced(line, "I", entry[0]), "J", entry[1]), "V", entry[2]) + "\n";
  return text;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(files)
BOOST_AUTO_TEST_SUITE(exports)

BOOST_AUTO_TEST_CASE(octave_states_the_size_and_the_number_of_entries) {
  BOOST_CHECK(isTheSample(parse("# Created by Octave 7.3.0\n" + kOctaveMatrix + "\n\n")));
  BOOST_CHECK(isRefused(replaced(kOctaveMatrix, "3 3 6\n", ""), {"truncated", "states 7 entries, but has 6"}));
  BOOST_CHECK(isRefused(kOctaveMatrix + "3 3 1\n", {"states 7 entries, but has 8"}));
  BOOST_CHECK(isRefused(replaced(kOctaveMatrix, "3 3 6", "4 3 6"), {"line 12:"}));
  BOOST_CHECK(parse(replaced(kOctaveMatrix, ": 3\n", ": 5\n")).size == 5);
  BOOST_CHECK(isRefused(replaced(kOctaveMatrix, "columns: 3", "columns: 4"), {"rectangular"}));
  BOOST_CHECK(isRefused(replaced(kOctaveLoad, " 3 6\n", ""), {"truncated"}));
}

BOOST_AUTO_TEST_CASE(an_octave_file_may_hold_many_variables) {
  const std::string others =
      "# name: n\n# type: scalar\n3\n\n# name: s\n# type: string\n# elements: 1\n# length: 2\nab\n"
      "# name: bad\n# type: matrix\n# rows: 1\n# columns: 2\n NaN 1\n";
  const std::string file = others + kOctaveLoad + kOctaveMatrix;
  BOOST_CHECK(givesTheSampleWithNote(file, "'K' is taken as the matrix"));
  BOOST_CHECK((parseDense(file, 3).values == Values{1, 2, 3, 4, 5, 6}));
  BOOST_CHECK((parseDense("# name: b\n# type: double_range\n# base, limit, increment\n1.5 3.5 1\n" + file, 3).values ==
               Values{1.5, 2.5, 3.5}));
  BOOST_CHECK(givesTheSampleWithNote(replaced(kOctaveMatrix, "50", "9") + kOctaveMatrix, "the last is taken"));
  BOOST_CHECK(givesTheSampleWithNote(kOctaveMatrix.substr(0, kOctaveMatrix.size() - 1), "may be cut short"));
  const SymmetricMatrix complex = parse(
      "# name: Z\n# type: sparse complex matrix\n# nnz: 3\n# rows: 2\n# columns: 2\n1 1 (4,0)\n2 1 (1,2)\n1 2 "
      "(1,-2)\n");
  BOOST_CHECK((complex.isHermitian && complex.values == Values{4, 0, 1, 2}));
  BOOST_CHECK((parse("# name: D\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n7\n8\n").values == Values{7, 8}));
  // Comments that are only like Octave's leave the file as it was.
  BOOST_CHECK(isTheSample(parse("% rows: 3\n% columns: 3\n" + kClean)));
  BOOST_CHECK(isTheSample(parse("# name: K\n# rows: 3\n# columns: 3\n" + kTriplets)));
}

BOOST_AUTO_TEST_CASE(abaqus_names_nodes_and_freedoms) {
  for (const std::string& text :
       {kAbaqus, "** Assembled matrix\n*MATRIX INPUT, NAME=K\n" + kAbaqus, replaced(kAbaqus, ",", " "),
        std::string("7,1,7,1,6.\n1,2,7,1,0.25\n1,2,1,2,50.\n1,1,1,2,-1.5\n1,1,1,1,4.\n")})
    BOOST_CHECK_MESSAGE(givesTheSampleWithNote(text, "by node and then by freedom"), text);
  BOOST_CHECK(givesTheSampleWithNote(replaced(kAbaqus, "7,1", "-1,1"), "internal nodes last"));
  BOOST_CHECK(isRefused(kAbaqus + "7,1, 7", {"line 6:", "truncated"}));
  for (const std::size_t cut : {2, 5}) BOOST_CHECK(isRefused(kAbaqus.substr(0, kAbaqus.size() - cut), {"truncated"}));
  BOOST_CHECK(isTheSample(parse(kAbaqus.substr(0, kAbaqus.size() - 1))));
  BOOST_CHECK(isRefused(kAbaqus + "7,0, 7,1, 1.0\n", {"line 6:", "no freedom 0"}));
  BOOST_CHECK(isRefused("2 1 2 1 1\n1 9 1 1 1\n2 1 9 1 1\n1 1 1 9 1\n1 1 1 1 9\n", {"ambiguous"}));
  BOOST_CHECK(failsWith([] { parseDense("*CLOAD, REAL\n1,1,5.\n1,2,6.\n7,1,7.\n", 3); }, {"Abaqus's loads"}));
}

BOOST_AUTO_TEST_CASE(a_spreadsheet_may_have_a_title_and_its_columns_in_any_order) {
  const std::vector<std::string> files = {"Stiffness matrix of model 3,,\nrow,col,value\n" + table("I,J,V"),
                                          "3D frame; 2024\n;;\nRow index;Column index;Value (N/m)\n" + table("I;J;V"),
                                          "\"A title, wider\",,,,\nrow,col,value,,\n" + table("I,J,V,,"),
                                          "Matrix K\n" + table("I J V"),
                                          "sep=;\n" + table("I;J;V"),
                                          "\"sep=|\"\nTitle\ni|j|a\n" + table("I|J|V"),
                                          "value,row,col\n" + table("V,I,J"),
                                          "Column\tStiffness\tRow number\n" + table("J\tV\tI"),
                                          ",row,col,data\n" + table("7,I,J,V"),
                                          "id row column value\n" + table("9 I J V"),
                                          "row,col,value,weight\n" + table("I,J,V,0.5"),
                                          "row,col,value,note\n" + table("I,J,V,\"left wall, #2\""),
                                          "row,col,value,note\n" + table("I,J,V,"),
                                          "row,col,value\n" + table("I,J,V % entry"),
                                          "dof1,dof2,value,element\n" + table("I,J,V,7"),
                                          "Zeile;Spalte;Wert;Element\n" + table("I;J;V;7"),
                                          "row,col,stiffness,mass\n" + table("I,J,V,2.5"),
                                          "element,part,row,col,stiffness\n" + table("7,1,I,J,V"),
                                          "# row,col,value,element\n" + table("I,J,V,7"),
                                          "#,row,col,value\n" + table("7,I,J,V"),
                                          "\"i\" \"j\" \"x\"\n" + table("\"7\" I J V")};
  for (const std::string& text : files) BOOST_CHECK_MESSAGE(isTheSample(parse(text)), text);
  BOOST_CHECK(hasNote(parse(files[10]).notes, "column 4 ('weight') is ignored"));
  BOOST_CHECK((parse("imag,col,row,real\n0,1,1,4\n2,1,2,1\n-2,2,1,1\n").values == Values{4, 0, 1, 2}));
  BOOST_CHECK((parseDense("sep=;\nLoads of case 1\nfirst;second\n5;4\n2;5\n", 2).values == Values{5, 2, 4, 5}));
}

BOOST_AUTO_TEST_CASE(node_numbers_never_pass_for_loads) {
  BOOST_CHECK((parseDense("row,value\n1,1.5\n2,0\n3,4\n", 3).values == Values{1.5, 0, 4}));
  for (const char* text :
       {"node,load\n10,1.5\n20,2.5\n30,3.5\n", "1,1,1.5\n1,2,2.5\n7,1,3.5\n", "node,dof,f\n1,1,5\n2,1,6\n3,1,7\n"})
    BOOST_CHECK_MESSAGE(failsWith([&] { parseDense(text, 3); }, {"may name nodes"}), text);
}

BOOST_AUTO_TEST_CASE(a_doubtful_table_is_refused_and_no_entry_passes_for_a_title) {
  BOOST_CHECK(isRefused("row,col,value1,value2\n" + table("I,J,V,V"), {"in doubt"}));
  for (const std::string headings : {"i,j,k,m\n", "a,b,k,mass\n", "# i j k m\n"})
    BOOST_CHECK(isRefused(headings + table("I,J,V,2"), {"in doubt"}));
  for (const std::string headings : {"a,b,c,d\n", "i,j,x,y\n", "row,col,val_r,val_i\n", "# i j a b\n"})
    BOOST_CHECK((parse(headings + "1,1,4,0\n2,1,1,2\n1,2,1,-2\n").values == Values{4, 0, 1, 2}));
  BOOST_CHECK(isRefused("row,col,value\n" + table("I,J,4,5"), {"line 2:", "decimal comma"}));
  BOOST_CHECK(isRefused(table("I,J,V") + "#N/A,1,2\n", {"line 6:", "spreadsheet's error"}));
  BOOST_CHECK(isRefused("value,x,y\n" + table("V,I,J"), {"in doubt"}));
  BOOST_CHECK(isRefused("l 1 4\n" + kTriplets, {"line 1:"}));
  for (const char* first : {"1,1,about 4\n", "1,one,four\n", "at 1,1,4 N/m\n"})
    BOOST_CHECK(isRefused(first + table("I,J,V"), {"line 1:"}) &&
                isRefused("i,j,v\n" + (first + table("I,J,V")), {"line 2:"}));
  BOOST_CHECK(isRefused("1 1 nan\n" + kTriplets, {"line 1:"}));
  BOOST_CHECK(isRefused("value,row,col\n" + table("V,I,J") + "4,1\n", {"line 7:"}));
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()
