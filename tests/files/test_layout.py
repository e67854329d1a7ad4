"""Matrices and edge lists in delimited text: the same result as a clean file, or the cause."""

from fractions import Fraction

import pytest

NAMED = "a>b:1 a>c:3 b>c:1 c>a:1"
NUMBERED = "1>2:1 1>3:3 2>3:1 3>1:1"


@pytest.mark.parametrize(
    "text",
    [
        "a,b,1\na,c,3\nb,c,2\nc,a,5",
        "a b 0.25\na c 0.75\nb c 1\nc a 1",
        "a b 0,25\na c 0,75\nb c 1,5\nc a 1,5",
        "a;b;0,25\na;c;0,75\nb;c;1\nc;a;1",
        "Advice, wave 2\na;b;0,25\na;c;0,75\nb;c;1,0\nc;a;1,0\n",
        "a\tb\t1/4\na\tc\t3/4\nb\tc\t1\nc\ta\t1",
        "a, b, 25%\na, c, 75%\nb, c, 100%\nc, a, 100%",
        "a,\tb,\t1\na,\tc,\t3\nb,\tc,\t1\nc,\ta,\t1",
        'a,b,"1,000.5"\na,c,"3,001.5"\nb,c,1\nc,a,1',
        "a;b;1.000\na;c;3.000,0\nb;c;1\nc;a;1",
        "a;b;1\u00a0000\na;c;3 000\nb;c;1\nc;a;1",
        "sep=;\nSOURCE;Target;WEIGHT\na;b;1\na;c;3\nb;c;1\nc;a;1\n;;\n",
        "weight,to,from\n1,b,a\n3,c,a\n1,c,b\n1,a,c",
        "who,whom,times\na,b,1\na,c,3\nb,c,1\nc,a,1",
        "id,source,target,year,messages\n1,a,b,2020,1\n2,a,c,2020,3\n3,b,c,2021,1\n4,c,a,2021,1",
        ",who,whom,n\n0,a,b,1\n1,a,c,3\n2,b,c,1\n3,c,a,1",
        "My advice network\nsource target weight\na b 1\na c 3\nb c 1\nc a 1",
        "Survey,2024\nBy,Ann\n\nwho,whom,n\na,b,1\na,c,3\nb,c,1\nc,a,1",
        "# target source weight\nb a 1\nc a 3\nc b 1\na c 1",
        "% remark\na b 1 # the first\n\n  \na c 3\n// more\nb c 1\nc a 1",
        "a b {'weight': 1}\na c {'weight': np.float64(3.0), 'note': 'x, y'}\n"
        "b c {'weight': 1}\nc a {'weight': 1}",
        "a,b\na,c\na,c\na,c\nb,c\nc,a",
        ",a,b,c\na,0,1,3\nb,0,0,1\nc,1,0,0",
        "NODE,A,B,C\na,0,1,3\nb,0,0,1\nc,1,0,0",
        "from/to,c,a,b\na,3,0,1\nb,1,0,0\nc,0,1,0",
        '"a" "b" "c"\n"a" 0 1 3\n"b" 0 0 1\n"c" 1 0 0',
        "\ta\tb\tc\na\t0\t1\t3\nb\t0\t0\t1\nc\t1\t0\t0",
        "a,b,c\n0,0.25,0.75\n0,0,1\n1,0,0",
        "a,0,1,3\nb,0,0,1\nc,1,0,0",
        ",a,b,c\n0,0,1,3\n1,0,0,1\n2,1,0,0",
        "Who listens to whom\n\n,,a,b,c,\n,a,0,1,3,\n,,,,,\n,b,0,0,1,\n,c,1,0,0,",
        "| |a|b|c|\n|---|---|---|---|\n| a | 0 | 1 | 3 |\n| b | 0 | 0 | 1 |\n| c | 1 | 0 | 0 |",
    ],
)
def test_named_nodes(read, links, text):
    assert sorted(links(read(text)).split()) == NAMED.split()


@pytest.mark.parametrize(
    "text",
    [
        "0,0.25,0.75\n0,0,1\n1,0,0",
        "0 1/4 3/4\n0 0 1\n1 0 0",
        "0;0,25;0,75\n0;0;1\n1;0;0",
        "0,0 0,25 0,75\n0,0 0,0 1,0\n1,0 0,0 0,0",
        "0.0 1.0 3.0\n0.0 0.0 1.0\n1.0 0.0 0.0",
        "The influence matrix of wave 2\n0 0.25 0.75\n0 0 1\n1 0 0",
        "node,1,2,3\n1,0,1,3\n2,0,0,1\n3,1,0,0",
        ",1,2,3\n1,0,1,3\n2,0,0,1\n3,1,0,0",
        "1,2,3\n0,0.25,0.75\n0,0,1\n1,0,0",
        "X1,X2,X3\n1,0,1,3\n2,0,0,1\n3,1,0,0",
        "3 1 1\n1 2 1\n1 3 3\n2 3 1",
        "1 2\t1\n1 3\t3\n2 3\t1\n3 1\t1",
        "who,whom,n\n3,1,1\n1,2,1\n1,3,3\n2,3,1",
        "1.000e+00 2.000e+00 1\n1.000e+00 3.000e+00 3\n2.0 3.0 1\n3 1 1",
        "% asym posweighted\n% 4 3 3\n1 2 1 99\n1 3 3 99\n2 3 1 99\n3 1 1 99",
    ],
)
def test_numbered_nodes(read, links, text):
    assert links(read(text)) == NUMBERED


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("0,1\n0,0", {}, "1>2:1 2>2:1"),
        ("1", {}, "1>1:1"),
        ("node,1\n1,1", {}, "1>1:1"),
        ("node,1,2\n1,0,1\n2,1,0", {}, "1>2:1 2>1:1"),
        (",u,v\nu,0,1\nv,1,0", {}, "u>v:1 v>u:1"),
        (",v,w\nv,0,1\nw,1,0", {}, "v>w:1 w>v:1"),
        ("u,v,w\n0,1,0\n0,0.5,0.5\n1,0,0", {}, "u>v:1 v>v:1 v>w:1 w>u:1"),
        ("a,b,c\n0,1,0\n0,0,1\n1,0,0", {}, "a>b:1 b>c:1 c>a:1"),
        ("a,b\n0.5,0.5\n0,1", {}, "a>a:1 a>b:1 b>b:1"),
        ("a b", {}, "a>b:1 b>b:1"),
        ("My network\nPupil Friend\n1 2\n2 3\n3 1", {}, "1>2:1 2>3:1 3>1:1"),
        ("My network\n\n1/2 1/2\n0 1", {}, "1>1:1 1>2:1 2>2:1"),
        ("Pupil,Friend\np1,p2", {}, "p1>p2:1 p2>p2:1"),
        ("a b\n\t# the end", {}, "a>b:1 b>b:1"),
        ("1E+00,2\n2E+00,1\n2E+00,2", {}, "1>2:1 2>1:1 2>2:1"),
        ("# Directed graph\n0 1 0 0\n1 0 0 0\n1 0 0 0\n1 0 0 0", {}, "1>2:1 2>1:1 3>1:1 4>1:1"),
        ("1 2", {}, "1>2:1 2>2:1"),
        ("a b\nc d", {}, "a>b:1 b>b:1 c>d:1 d>d:1"),
        ("a b 1\nb a 2", {}, "a>b:1 b>a:1"),
        ("u v\nv w\nw u", {}, "u>v:1 v>w:1 w>u:1"),
        ("a b\nu v", {}, "a>b:1 b>b:1 u>v:1 v>v:1"),
        ("0 1\n1 2\n2 0", {}, "0>1:1 1>2:1 2>0:1"),
        ("source,target\n1,2\n2,1", {}, "1>2:1 2>1:1"),
        ("source,target,weight\n1,2,1\n2,3,1\n3,1,1", {}, "1>2:1 2>3:1 3>1:1"),
        ("10 9\n9 2\n2 10", {}, "2>10:1 9>2:1 10>9:1"),
        ("1 2 1\n2 3 1\n3 1 1", {"format": "edges"}, "1>2:1 2>3:1 3>1:1"),
        ("0 2 0\n0 0 1\n3 0 0", {"format": "matrix"}, "1>2:1 2>3:1 3>1:1"),
        ("0,7,8\n7,0,1\n8,1,0", {"header": True}, "7>8:1 8>7:1"),
        ("Pupil,Friend\nAnn,Bob", {"header": True}, "Ann>Bob:1 Bob>Bob:1"),
        ("Cy,Di\nAl,Bo", {"header": False}, "Cy>Di:1 Di>Di:1 Al>Bo:1 Bo>Bo:1"),
        ("Ann Lee,Bo Ray\nBo Ray,Ann Lee", {}, "Ann Lee>Bo Ray:1 Bo Ray>Ann Lee:1"),
        ("Lee, A;Ray, B\nRay, B;Lee, A", {}, "Lee, A>Ray, B:1 Ray, B>Lee, A:1"),
        ("from,to\n#x,#y\n#y,z\nz,#x", {}, "#x>#y:1 #y>z:1 z>#x:1"),
        ("EU,NA\nNA,SA", {}, "EU>NA:1 NA>SA:1 SA>SA:1"),
        ("a;b;1.500\na;a;3", {"decimal": "comma"}, "a>a:1 a>b:500 b>b:1"),
        ("a;b;1,500\na;a;3", {"decimal": "comma"}, "a>a:2 a>b:1 b>b:1"),
        (",a,b\na,,1\nb,1,", {"missing": 0}, "a>b:1 b>a:1"),
        ("a b 2\na a 2\na c", {"missing": 1, "weight": "3"}, "a>a:2 a>b:2 a>c:1 b>b:1 c>c:1"),
        ("u,v,p,q\na,b,1,2\na,a,1,1", {"weight": "Q"}, "a>a:1 a>b:2 b>b:1"),
        ("a b -1\na a 5", {"weight": "none"}, "a>a:1 a>b:1 b>b:1"),
        ("u,v,relation\na,b,x\nb,a,y", {"relation": "y"}, "a>a:1 b>a:1"),
        ("a b 1\nc b 2", {"reverse": True}, "a>a:1 b>a:1 b>c:2 c>c:1"),
        ("a b 1\nb b 2", {"undirected": True}, "a>b:1 b>a:1 b>b:2"),
        ("1/2 1/2\n1/2 0", {"undirected": True}, "1>1:1 1>2:1 2>1:1"),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed", {}, "a>b:1 b>a:1 b>c:1 c>c:1"),
        ("# Undirected graph: x\n1\t2\n2\t3", {}, "1>2:1 2>1:1 2>3:1 3>2:1"),
        ("% sym unweighted\n% 1 3 3\n1 2", {}, "1>2:1 2>1:1 3>3:1"),
        ("% bip unweighted\n1 1", {}, "L1>R1:1 R1>L1:1"),
    ],
)
def test_small_files(read, links, text, options, expected):
    assert links(read(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2 1\n2 3 1\n3 1 1", "--format matrix or --format edges"),
        ("0,1,1\n1,0,1\n1,1,0", "--format matrix or --format edges"),
        ("1 2 0.5\n2 3 0.5\n3 1 0.5", "--format matrix or --format edges"),
        ("1 2\n2 3", "--format matrix or --format edges"),
        ("0,1,2,3\n1,0,1,1\n2,1,0,1\n3,1,1,0", "--header or --no-header"),
        ("Pupil,Friend\nAnn,Bob\nBob,Ann", "--header or --no-header"),
        ("0.5,0.5,0\n0,1,0", "square"),
        ("0.5,0.5\n0,1\n1,0", "square"),
        ("0,1,0,1\n1,0,0,1\n1,1,0,0", "square"),
        ("0,1,0,1\n1,0,0\n1,1,0,0\n1,1,1,1", "line 2, row 2, column 4: the weight is missing"),
        ("0,1,0,1\n1,0,0,1,1\n1,1,0,0\n1,1,1,1", "line 2 has 5 entries"),
        (",a,b,c\na,0,1,1\nb,1,0,1", "square"),
        ("node,1,2\n1,0,1", "square"),
        ("0,1,1\n1,NaN,1\n1,1,0", "row 2, column 2: the weight is missing"),
        ("0,1,1\nx,0,1\n1,1,0", "row 2, column 1: 'x' is not a number"),
        ("0,-1\n1,0", "row 1, column 2: the weight -1 is negative"),
        (",a,b\na,0,\nb,1,0", "row a, column b: the weight is missing"),
        (",a,b\na,0,1\nc,1,0", "column 'b' but no such row"),
        (",a,a\na,0,1\na,1,0", "two columns of the matrix have the label 'a'"),
        (",a,b,Total\na,0,1,1\nb,2,0,2\nTotal,2,1,3", "totals"),
        ("a,b,NaN\nc,d,1\nd,c,1", "line 1, row a, column b: the weight is missing"),
        ("a,b,heavy\nb,a,1\nb,b,1", "line 1, row a, column b: 'heavy' is not a number"),
        ("a,b\nc,d,2\nd,c,1", "line 1, row a, column b: the weight is missing"),
        ("a,b,inf\nb,a,1", "'inf' is not a number"),
        ("a b\nb c\nc a 2", "line 3 has 3 cells"),
        ("a,b,1\nb,a,1\nTotal,,2", "line 3: a link needs two nodes"),
        ("1,2\n2,NA\n2,3\n3,1", "line 2: a node is missing"),
        ("u,v,w\na,b,0,5\nb,a,0,5", "line 2 has 4 cells"),
        ("a,b,0,5\nb,a,0,5\nb,b,1,5", "--weight"),
        ("a;b;1,500\na;a;3", "--decimal"),
        ("a;b;1.500\na;a;3", "--decimal"),
        ("a;b;0.5\na;a;0,5", "mixed"),
        ("a,b,50%\na,a,30", "per cent"),
        ("u,v,p,q\na,b,1,2\nb,a,1,1", "--weight NAME"),
        ("u,v,relation\na,b,x\nb,a,y", "--relation"),
        ("from,to\na,b\nfrom,to\nb,a", "line 3 repeats the header"),
        ("#REF!,b\na,b\nb,a", "line 1: a node is missing"),
        ("a,b,friend\nb,a,friend", "--weight none"),
        ("0,1,2\n0,2,5\n1,0,3\n4,1,0", "--format matrix or --format edges"),
        ("1 2 x y\n2 3\n3 1\n1 3\n3 2", "line 1, row 1, column 2"),
        ("1 2\n2 3\n3 1\nSource: survey", "line 4 has words"),
        ("a,0.5\nb,0.2\nc,0.1", "opinions"),
        ("label,value\n1,0.5\n2,0.2\n3,0.1", "--format edges"),
        ('a,"b\nb,a', "line 1: the quotes"),
        ("source,target", "no links"),
        ("# nothing", "no data"),
        ("a\nb\nc", "one column"),
        ("digraph G {\na -> \n}", "DOT"),
    ],
)
def test_refusals_name_the_cause(refusal, text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("0,1\n0,0", {}, "listens to nobody listens to itself: 2"),
        ("a b", {}, "i listens to j"),
        ("a b", {"reverse": True}, "j listens to i"),
        ("a b", {"undirected": True}, "both ways"),
        ("a b\na b", {}, "Repeated links"),
        ("a b 0\na a 1", {}, "A weight of 0 makes no link: 1"),
        ("Wave 2\nfrom,to\na,b", {}, "title: line 1, 'Wave 2'"),
        ("#x,a\na,b\nb,a", {}, "shaped like data"),
        ("u,v,weight,age\na,b,1,30", {}, "Not used: age"),
        ("Ann,Bob\nBob,ann", {}, "'Ann' and 'ann'"),
        ("a b 1.500\na a 3", {}, "--decimal comma"),
        ("# Nodes: 2 Edges: 5\n1 2", {}, "declare 5 edges"),
        ("a b 1\nb a", {"missing": 1}, "Missing weights count as 1"),
    ],
)
def test_notes_say_what_was_done(read, text, options, note):
    assert note in " ".join(read(text, **options).notes)


def test_decimals_keep_their_ties(read):
    network = read("0.1,0.7,0.8\n0.333333333333333,0.166666666666667,0.5\n0,0,1")
    assert [row[2] for row in network.matrix()[:2]] == [Fraction(1, 2)] * 2


def test_the_name_of_an_edge_list_settles_three_rows(read, links):
    assert links(read("1 2 1\n2 3 1\n3 1 1", "ring.edges")) == "1>2:1 2>3:1 3>1:1"
