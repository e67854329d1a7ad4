"""Kinds of file that a rule of thumb would misread, each in a few guises."""

import json
import random
import re
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from ctwm_verify import InputError, Network, weighted_medians
from ctwm_verify.files import read_opinions, read_table

RING = "a>b:1 b>c:1 c>a:1"
NAMED = "a>b:2 a>c:1 b>c:1 c>a:1"
NUMBERED = "1>2:2 1>3:1 2>3:1 3>1:1"
NODES = [{"id": "a"}, {"id": "b"}, {"id": "c"}]
EDGES = [
    {"source": a, "target": b, "weight": w}
    for a, b, w in [("a", "b", 2), ("a", "c", 1), ("b", "c", 1), ("c", "a", 3)]
]
GEXF = """<gexf><graph defaultedgetype="directed"><attributes class="edge">
<attribute id="0" title="weight"/></attributes><nodes><node id="a"/><node id="b"/></nodes><edges>
<edge source="a" target="a" weight="1.0"><attvalues><attvalue for="0" value="9"/></attvalues></edge>
<edge source="a" target="b" weight="1.0"><attvalues><attvalue for="0" value="1"/></attvalues></edge>
</edges></graph></gexf>"""
PROJECT = "*Network friends\n*Vertices 2\n*Arcs\n1 2\n*Network advice\n*Vertices 3\n*Arcs\n3 1\n"

READ = {
    "a name does not beat the data under it": [
        ("Node 1,Node 2,Node 3\n0,2,1\n0,0,3\n4,0,0", "Node 1>Node 2:2 Node 1>Node 3:1 Node 2"),
        ("id1,id2,id3\n1,2,1\n0,0,3\n4,0,0", "id1>id1:1 id1>id2:2 id1>id3:1 id2>id3:1 id3>id1:1"),
        ("Person A,Person B,Person C\n0,1,0\n0,0,1\n1,0,0", "Person A>Person B:1"),
        ("sender,receiver,start,end,weight\na,b,1,4,2\nb,c,2,5,1\nc,a,1,9,1", RING),
        ("pupil,friend,start,end\na,b,1,2\nb,c,2,3\nc,a,3,1", RING),
        ("pupil,friend,from,to,w\na,b,2001,2004,1\nb,c,2004,2009,1\nc,a,2002,2004,1", RING),
        ("who,whom,id1,id2,weight\na,b,7,8,1\nb,c,8,9,1\nc,a,9,7,1", RING),
        ("u,v,team_u,team_v\n1,2,x,y\n2,3,y,x\n3,1,x,x", "1>2:1 2>3:1 3>1:1"),
        ("weight,year,who,whom\n1,2001,1,2\n1,2002,2,1", "1>2:1 2>1:1"),
        ("Team: a,Team: b\nTeam: b,Team: a", "Team: a>Team: b:1 Team: b>Team: a:1"),
        ("x,y,z,w\n1,1,0,0\n0,1,1,0\n0,0,1,1\n1,0,0,1", "x>x:1 x>y:1 y>y:1 y>z:1"),
        ("team1,team2,source,target\nx,y,1,2\ny,x,2,1", "1>2:1 2>1:1"),
        ("start;end;dept_a;dept_b\n5;4;it;hr\n7;2;hr;it", "2>2:1 4>4:1 5>4:1 7>2:1"),
        ("a,b,weight\na,b,1\nb,c,1\nc,a,1", RING),
        ("p,weight,q\n1,2,2\n2,1,3\n3,1,1\n1,1,3", NUMBERED),
        ("who,whom,n\n1,2,0.5\n2,1,0.25", "1>2:1 2>1:1"),
        ("Vertex A,Vertex B,Vertex C\n2,2,1\n1,1,3\n4,1,2", "Vertex A>Vertex A:2"),
    ],
    "times are no nodes": [
        ("caller,callee,start,end\na,b,09:00,09:30\nb,c,09:30,10:00\nc,a,11:00,11:30", RING),
        ("who,whom,from,to\na,b,2001-02-01,2004-01-01\nc,d,2004-01-01,", "a>b:1 b>b:1 c>d:1"),
        ("day,who,whom\n2020-01-01,a,b\n2020-01-02,b,c\n2020-01-02,c,a", RING),
        ("start,end,giver,taker\n3,7,a,b\n7,9,b,c\n1,6,c,a", RING),
        ("onset,terminus,tail,head\n0,4,1,2\n2,5,2,3\n1,9,3,1", "1>2:1 2>3:1 3>1:1"),
    ],
    "numbers label one side of a matrix": [
        ("1,0,2,1\n2,0,0,1\n3,1,0,0", NUMBERED),
        ("11,12,15,16\n0,2,1,0\n1,0,3,1\n4,1,0,1\n1,1,1,0", "11>12:2 11>15:1 12>11:1"),
    ],
    "a dense square is a matrix": [("1 2 3 1\n2 1 1 2\n3 1 2 2\n1 3 1 4", "1>1:1 1>2:2 1>3:3")],
    "pandas numbers its columns": [
        ("0,1,2\na,b,2\nb,c,1\nc,a,1\na,c,1", NAMED),
        ("0\t1\na\tb\nb\tc\nc\ta", RING),
        (",0,1,2\n0,a,b,2\n1,b,c,1\n2,c,a,1\n3,a,c,1", NAMED),
        ("0,1\n1,2\n2,0\n0,2", "0>1:1 0>2:1 1>2:1 2>0:1"),
        ("0,1,2\n1,2,1\n2,0,1\n0,2,2", "0>1:1 0>2:1 1>2:1 2>0:1"),
        ("0 1 2\n1 2 1\n2 0 1\n0 2 2", "0>1:1 0>2:1 1>2:1 2>0:1"),
        (",0,1\n0,a,b\n1,b,a", "a>b:1 b>a:1"),
        ('"V1","V2"\n"a","b"\n"b","c"\n"c","a"', RING),
    ],
    "a column only counts rows": [
        ("Unnamed: 0,who,whom,weight\n0,a,b,2\n1,b,c,1\n2,c,a,1\n3,a,c,1", NAMED),
        ("X,who,whom,n\n1,a,b,2\n2,b,c,1\n3,c,a,1\n4,a,c,1", NAMED),
        ("who,whom,Unnamed: 0\na,b,0\nb,c,1\nc,a,2", RING),
        ("no;who;whom\n1;a;b\n2;b;c\n3;c;a", RING),
        ("index,who,whom,n\n3,1,2,2\n5,2,3,1\n6,3,1,1\n9,1,3,1\n10,2,3,1", NUMBERED),
        ("0,a,b,2\n1,b,c,1\n2,c,a,1\n3,a,c,1", NAMED),
        ("id,who,whom\n17,a,b\n21,c,d", "a>b:1 b>b:1 c>d:1"),
        ("row,p,q,n\n1,5,6,2\n2,6,7,1\n3,7,5,1\n4,5,7,1\n5,7,6,1", "5>6:2 5>7:1"),
        ("school,p,q\nNorth,1,2\nNorth,2,3\nSouth,3,1", "1>2:1 2>3:1 3>1:1"),
        ("who,whom,n\n1,2,3\n2,3,1\n3,4,2\n4,1,9", "1>2:1 2>3:1 3>4:1 4>1:1"),
        ("0,1,0.5\n1,0,0.25", "0>1:1 1>0:1"),
        ("id,friend,weight\n1,2,1\n2,3,1\n3,1,1", "1>2:1 2>3:1 3>1:1"),
    ],
    "R names its rows": [
        ('"from" "to" "weight"\n"1" "a" "b" 2\n"2" "b" "c" 1\n"3" "c" "a" 1\n"4" "a" "c" 1', NAMED),
        ("who whom n\n1 1 2 2\n2 2 3 1\n3 3 1 1\n4 1 3 1", NUMBERED),
        ('"from" "to"\n"e1" "a" "b"\n"e2" "b" "c"\n"e3" "c" "a"', RING),
        ("from to\n1 a b\n2 b c\n5 c a", RING),
        ('"who"\t"whom"\t"n"\n"1"\t1\t2\t2\n"2"\t2\t3\t1\n"3"\t3\t1\t1\n"4"\t1\t3\t1', NUMBERED),
        ('"","Ann.Lee","X2b"\n"Ann Lee",0,1\n"2b",1,0', "Ann Lee>2b:1 2b>Ann Lee:1"),
        ('"","X.b","O.Neil","X7"\n"O\'Neil",1,0,0\n"7",0,1,0\n"@b",0,0,1', "O'Neil>@b:1 7>O'Neil"),
        (",a.b,a.b.1\na b,0,1\na-b,1,0", "a b>a-b:1 a-b>a b:1"),
    ],
    "someone named nobody": [
        ('"from","to"\n"a","b"\n"b","a"\n"c",NA\n"d",NA', "a>b:1 b>a:1 c>c:1 d>d:1"),
        ("from,to,weight\na,b,1\nb,a,1\nc,,", "a>b:1 b>a:1 c>c:1"),
        ("source,target\n1,2.0\n2,1.0\n3,NaN", "1>2:1 2>1:1 3>3:1"),
        ("from;to\nAnn;Bo\nBo;Ann\nCy;None", "Ann>Bo:1 Bo>Ann:1 Cy>Cy:1"),
        ("from,to\nAnn,Bo\nBo,Ann\nCy,Null", "Ann>Bo:1 Bo>Ann:1 Cy>Cy:1"),
        ("ego,alter\n1,2\n2,1\n3,-9\n4,-99", "1>2:1 2>1:1 3>3:1 4>4:1"),
        ('"from","to"\n"AB","CD"\n"EF",NA', "AB>CD:1 CD>CD:1 EF>EF:1"),
        ("from,to\n-1,1\n1,-1", "-1>1:1 1>-1:1"),
        ("from,to\nEU,NA\nEU,SA", "EU>NA:1 EU>SA:1"),
        ("from,to\n.,.", ".>.:1"),
        ("from,to\nAnn,Nan", "Ann>Nan:1"),
    ],
    "a node and its neighbours": [
        ("#written by networkx.write_adjlist\n0 1 2\n1 2 0\n2 0 1", "0>1:1 0>2:1 1>0:1 1>2:1"),
        ("1 2 3 4\n2 3\n3 4 1\n4", "1>2:1 1>3:1 1>4:1 2>3:1 3>1:1 3>4:1 4>4:1"),
        ("a,b,c\nb,c\nc,a", "a>b:1 a>c:1 b>c:1 c>a:1"),
        ("a\nb,c\nc,b,d\nd", "a>a:1 b>c:1 c>b:1 c>d:1 d>d:1"),
        ("a b c\nb c a\nc a b", "a>b:1 a>c:1 b>a:1 b>c:1"),
        ("a: b, c\nb: c\nc: a\nd:", "a>b:1 a>c:1 b>c:1 c>a:1 d>d:1"),
        ('pupil,friends\na,"b, c"\nb,c\nc,a', "a>b:1 a>c:1 b>c:1 c>a:1"),
        ("a\tb c\nb\tc\nc\ta", "a>b:1 a>c:1 b>c:1 c>a:1"),
        ("a;['b', 'c']\nb;['c']\nc;['a']", "a>b:1 a>c:1 b>c:1 c>a:1"),
        ("name,first,second\na,b,c\nb,c,NA\nc,a,", "a>b:1 a>c:1 b>c:1 c>a:1"),
    ],
    "counts stand first": [
        ("3 4\n1 2 2\n2 3 1\n3 1 1\n1 3 1", NUMBERED),
        ("3\n1 2\n2 3\n3 1", "1>2:1 2>3:1 3>1:1"),
        ("3\n0 1\n1 2\n2 0\n0 2", "0>1:1 0>2:1 1>2:1 2>0:1"),
        ("22,36,3\n36,45,1\n45,22,1\n22,45,1", "22>36:3 22>45:1 36>45:1 45>22:1"),
        ("3\n4\n0 1\n1 2\n2 0\n0 2", "0>1:1 0>2:1 1>2:1 2>0:1"),
        ("3 3 3\na b\nb c\nc a", RING),
        ("3\n0 1 0.5\n0 0 1\n0.5 0 0", NUMBERED),
    ],
    "a title is as wide as the table": [
        ("Advice network\ni j\n1 2\n2 3\n3 1", "1>2:1 2>3:1 3>1:1"),
        ("Friends, wave 2\n\nciting,cited\nn1,n2\nn2,n1", "n1>n2:1 n2>n1:1"),
    ],
    "a footer follows": [
        ("from,to\na,b\nb,c\nc,a\n\nSource:,team survey", RING),
        ("a b\nb c\nc a\n\nCollected May\nInterviewer Zoë", RING),
        ("from,to,w\na,b,1\nb,c,1\nc,a,1\n\nTotal,,3", RING),
        (",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n\nRows listen to columns", RING),
        ("n1,n2\nn2,n1\n\nn3,n4", "n1>n2:1 n2>n1:1 n3>n4:1"),
    ],
    "Gephi speaks another language": [
        (f"Source,Target,Type,Id\na,b,{both},0\nb,c,{one},1", "a>b:1 b>a:1 b>c:1 c>c:1")
        for both, one in [
            ("Non orienté", "Orienté"),
            ("Ungerichtet", "Gerichtet"),
            ("No dirigida", "Dirigida"),
            ("Неориентированное", "Ориентированное"),
            ("无向", "有向"),
        ]
    ],
    "a column says which links are directed": [
        ("from,to,Directed\na,b,FALSE\nb,c,TRUE", "a>b:1 b>a:1 b>c:1 c>c:1"),
        ("from,to,is_undirected\na,b,1\nb,c,0", "a>b:1 b>a:1 b>c:1 c>c:1"),
        ("Source,Target,Type\na,b,Friend\nb,c,Kin\nc,a,Kin", RING),
    ],
    "truth values": [
        ('"","a","b","c"\n"a",FALSE,TRUE,FALSE\n"b",FALSE,FALSE,TRUE\n"c",TRUE,FALSE,FALSE', RING),
        ("a;b;c\nFalse;True;False\nFalse;False;True\nTrue;False;False", RING),
        ("from,to,weight\na,b,true\nb,c,true\nc,a,true\na,c,false", RING),
        ("from,to,tie\na,b,TRUE\nb,c,TRUE\nc,a,TRUE\na,c,FALSE", RING),
        ("from,to,mutual\na,b,TRUE\nb,c,FALSE\nc,a,FALSE", RING),
    ],
    "attributes in braces": [
        ("a,b,{'weight': 2}\nb,c,{'weight': 1}\nc,a,{'weight': 3}\na,c,{'weight': 1}", NAMED),
        (
            "a;b;{'x': 1, 'Weight': 2}\nb;c;{'Weight': 1}\nc;a;{'Weight': 3}\na;c;{'Weight': 1}",
            NAMED,
        ),
        (
            'a\tb\t{"weight": 2}\nb\tc\t{"weight": 1}\nc\ta\t{"weight": 3}\na\tc\t{"weight": 1}',
            NAMED,
        ),
        ("a,b,{'x': 1, 'y': 2}\nb,c,{}\nc,a,{}", RING),
    ],
    "dialects of JSON": [
        (json.dumps(document), NAMED)
        for document in [
            {
                "nodes": NODES,
                "adjacency": [
                    [{"id": e["target"], "weight": e["weight"]} for e in EDGES if e["source"] == a]
                    for a in "abc"
                ],
            },
            {
                "elements": {
                    "nodes": [{"data": n} for n in NODES],
                    "edges": [{"data": e} for e in EDGES],
                }
            },
            {"elements": [{"data": item} for item in NODES + EDGES]},
            {"graph": {"directed": True, "nodes": {a: {} for a in "abc"}, "edges": EDGES}},
            {
                "options": {"type": "directed"},
                "nodes": [{"key": str(ord(a)), "attributes": {"label": a}} for a in "abc"],
                "edges": [
                    {
                        "key": "e",
                        "source": str(ord(e["source"])),
                        "target": str(ord(e["target"])),
                        "attributes": {"weight": e["weight"]},
                    }
                    for e in EDGES
                ],
            },
            [{"sender": e["source"], "receiver": e["target"], "n": e["weight"]} for e in EDGES],
            {"from": list("aabc"), "to": list("bcca"), "weight": [2, 1, 1, 3]},
        ]
    ],
    "rows that sum to 1 are no columns": [
        ('{"a":{"a":0,"b":1},"b":{"a":0.25,"b":0.75}}', "a>b:1 b>a:1 b>b:3")
    ],
    "two modes": [
        ("*Vertices 3 1\n*Matrix\n1 2", "1>2:1 1>3:2 2>1:1 3>1:1"),
        ("*Vertices 3 1\n*Edges\n1 2\n1 3 2", "1>2:1 1>3:2 2>1:1 3>1:1"),
    ],
    "UCINET ignores letter case": [
        ("dl n=3 format=nodelist1\nlabels embedded\ndata:\na b\nB c\nC A", RING),
        ("dl n=3 format=edgelist1\nlabels:\na,b,c\nlabels embedded\ndata:\nA B\nB C\nC a", RING),
    ],
}


@pytest.mark.parametrize(("text", "expected"), [case for kind in READ.values() for case in kind])
def test_read_without_flags(read, links, text, expected):
    assert links(read(text)).startswith(expected)


def test_any_splice_of_these_gives_a_network_or_a_message(read, saved):
    chance, refused = random.Random(0), 0
    texts = [text for kind in READ.values() for text, _ in kind]
    for _ in range(120):
        start, end = chance.sample(texts, 2)
        text = start[: chance.randrange(len(start))] + end[chance.randrange(len(end)) :]
        with suppress(InputError):
            assert len(read_opinions(saved(text), TEAM)) == 3
        try:
            assert all(sum(row) == 1 for row in read(text).matrix())
        except InputError:
            refused += 1
    assert 20 < refused < 115


@pytest.mark.parametrize(
    ("text", "hint", "options", "expected"),
    [
        ("3 4\n1 2\n2 3\n3 1\n1 2", "--header", {"header": True}, "1>2:1 2>3:1 3>1:1"),
        ("4 3\n0 1\n1 2\n2 0", "--header", {"header": True}, "0>1:1 1>2:1 2>0:1"),
        ("0,1,2\n0,1,0.5\n1,2,0.5\n2,3,1.0\n3,0,1.0", "--header", {"header": True}, "0>1:1 1>2:1"),
        ("p,q,start,end\n1,2,1,5\n2,1,1,7", "--ends p,q", {"ends": "p,q"}, "1>2:1 2>1:1"),
        ("0,1,3\n1,1,2\n2,2,3\n3,3,1\n4,2,1", "--ends 2,3", {"ends": (2, 3)}, "1>2:1 1>3:1"),
        (
            "1 2 3\n2 3\n3 1\n4 1",
            "--format neighbours",
            {"format": "neighbours"},
            "1>2:1 1>3:1 2>3:1",
        ),
        (
            "0 1 2\n1 2 3\n2 3 4\n3 4 0\n4 0 1",
            "--format neighbours",
            {"format": "neighbours"},
            "0>1:1 0>2:1",
        ),
        ("a,b\nb,x,y,z\nc,a", "--format neighbours", {"format": "neighbours"}, "a>b:1 b>x:1 b>y:1"),
        ("from,to\nAnn,Bo\nAnn,NA\nBo,Ann", "--missing 0", {"missing": 0}, "Ann>Bo:1 Bo>Ann:1"),
        (
            "Source,Target,Type,Id\na,b,Yönsüz,0",
            "--undirected",
            {"undirected": True},
            "a>b:1 b>a:1",
        ),
        (
            "Source,Target,Type,Id\na,b,Yönlü,0",
            "--relation all",
            {"relation": "all"},
            "a>b:1 b>b:1",
        ),
        (
            "%%MatrixMarket matrix coordinate pattern general\n% 2 2 2\n2 1\n1 2",
            "--format edges",
            {"format": "edges"},
            "1>2:1 2>1:1",
        ),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n2 1 2\n3 1 1",
            "--format edges",
            {"format": "edges"},
            "1>2:2 1>3:1 2>1:1",
        ),
        ("0,1,2\n3,2,1\n2,0,1\n0,2,2", "--no-header", {"header": False}, "0>1:1 0>2:1 1>1:1"),
        ("0,1,2\n1,2,1\n2,0,1\n0,1,2\n0,2,2", "--header", {"header": True}, "0>1:1 0>2:1"),
        ("0,1\n10,20\n20,30\n30,10", "--header", {"header": True}, "10>20:1 20>30:1"),
        (
            "Ann,Bo\nBo,Ann\n\nCy,Di",
            "--format edges",
            {"format": "edges"},
            "Ann>Bo:1 Bo>Ann:1 Cy>Di",
        ),
        ("from,to\nAnn,Bo\nCy,999", "--missing 0", {"missing": 0}, "Ann>Bo:1 Bo>Bo:1 Cy>Cy:1"),
        ("from,to\n1,2\n2,1\n3,unknown", "--missing 0", {"missing": 0}, "1>2:1 2>1:1 3>3:1"),
        (
            "from,to,p,q\n5,9,70,80\n1,6,80,70",
            "--ends p,q",
            {"ends": "p,q", "weight": "none"},
            "70>80:1",
        ),
        ("0,63,36\n1,36,74\n2,99,36\n3,11,20", "--ends 2,3", {"ends": "2,3"}, "11>20:1 20>20:1"),
        ("5,0.5,0.5\n7,0.25,0.75", "--format matrix", {"format": "matrix"}, "5>5:1 5>7:1 7>5:1"),
        ("from,to\n1,2\n2,1\n3,-2", "--missing 0", {"missing": 0}, "1>2:1 2>1:1 3>3:1"),
        ("from,to\na,b\nc,No answer", "--missing 0", {"missing": 0}, "a>b:1 b>b:1 c>c:1"),
        ("from,to\n1,2\n2,1\n3,999", "--missing 0", {"missing": 0}, "1>2:1 2>1:1 3>3:1"),
        (
            "ego,alter,hub\n0,3,1\n0,0,1\n2,0,0",
            "--format matrix",
            {"format": "matrix"},
            "ego>alter:3",
        ),
        ("source,target,type\na,b,Yönsüz", "--undirected", {"undirected": True}, "a>b:1 b>a:1"),
        ("from,to\nAB,CD\nEF,NA", "--missing 0", {"missing": 0}, "AB>CD:1 CD>CD:1 EF>EF:1"),
        ("from,to\nAB,CD\nEF,NA", "--format edges", {"format": "edges"}, "AB>CD:1 CD>CD:1 EF>NA:1"),
        ("Source,Target,Type\na,b,Oriktad", "--undirected", {"undirected": True}, "a>b:1 b>a:1"),
        ("Node 1,Node 2\n1,2\n3,1", "--format matrix", {"format": "matrix"}, "Node 1>Node 1:1"),
        (",who,whom\n0,1,2\n1,2,1", "--format edges", {"format": "edges"}, "1>2:1 2>1:1"),
        ("p,q,from,to\na,b,2001,2004\nc,d,2004,2006", "--ends p,q", {"ends": "p,q"}, "a>b:1"),
        (
            "wave,p,q\n1,5,6\n1,6,7\n2,7,5\n2,5,7",
            "--ends p,q",
            {"ends": "p,q", "weight": "none"},
            "5>6:1 5>7:1",
        ),
        ("n,p,q\n2,a,b\n1,b,c\n1,c,a\n1,a,c", "--weight n ", {"weight": "n"}, NAMED),
        (
            "20 1 2\n40 2 3\n40 3 1\n60 1 3",
            "--ends 2,3",
            {"ends": "2,3", "weight": "none"},
            "1>2:1 1>3:1",
        ),
        ("X,p,q\n1,5,7\n2,5,6\n3,7,8\n4,8,9", "--ends p,q", {"ends": "p,q"}, "5>6:1 5>7:1"),
        ("1 2 1082040961\n1 3 1082155839", "--weight none", {"weight": "none"}, "1>2:1 1>3:1"),
        ("1 2 2 5\n2 3 1 6\n3 1 2 7\n1 3 1 8", "--format edges", {"format": "edges"}, NUMBERED),
        ("1,2\n0,1\n1,0", "--format matrix", {"format": "matrix"}, "1>2:1 2>1:1"),
        ("5,7,9\n0,2,1\n1,0,3\n4,1,0", "--format matrix", {"format": "matrix"}, "5>7:2 5>9:1"),
        ("a;b;c\nb;d\nc;e;f", "--format neighbours", {"format": "neighbours"}, "a>b:1 a>c:1"),
        ("a b c\nb d e\nc e f", "--format neighbours", {"format": "neighbours"}, "a>b:1 a>c:1"),
        (PROJECT, "--relation", {"relation": "Advice"}, "1>1:1 2>2:1 3>1:1"),
        (PROJECT + "*Arcs\n2 1", "NAME/RELATION", {"relation": "advice/2"}, "1>1:1 2>1:1 3>3:1"),
        (
            '{"a":{"a":0,"b":2},"b":{"a":0,"b":2}}',
            "--reverse",
            {"reverse": True},
            "a>a:1 b>a:1 b>b:1",
        ),
        (  # its rows and its columns both sum to 1
            '{"a":{"a":0,"b":0,"c":1},"b":{"a":1,"b":0,"c":0},"c":{"a":0,"b":1,"c":0}}',
            "--reverse",
            {"reverse": True},
            RING,
        ),
    ],
)
def test_a_question_names_a_flag_that_works(read, refusal, links, text, hint, options, expected):
    assert hint in refusal(text)
    assert links(read(text, **options)).startswith(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# 0\n1 2\n2 1\n# 1\n2 1\n3 5\n# 2\n3 4", "LGL"),
        ("# a\nb\nc\n# b\nc", "LGL"),
        ("# 1\n3 5\n4 1\n# 2\n3 1", "LGL"),
        ("a -> b\nb -> c", "arrows"),
        ("nodedef>name VARCHAR\na\nb\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b", "GDF"),
        (",a,b\na,no,yes\nb,yes,no", "'no' is not a number"),
        ("Node 1 Node 2\nNode 2 Node 3\nNode 3 Node 1", "hold spaces"),
        pytest.param("a b x\nb a x\n" * 750 + "Mary Jo a", "hold spaces", id="far down"),
        ("1,2\n2,3\n1,3\nrows,3", "footer"),
        ("Ann,Bo\nBo,Ann\nAuthor,J. Smith", "footer"),
        ("n1,n2\nn2,n1\nEnd,of list", "footer"),
        (",1,2,3\n1,0,2,1\n2,1,0,1", "square"),
        ("from,to\nAnn,Bo\nBo,Ann\nWave,2", "footer"),
        ("from,to\nAnn,Bo\nBo,Ann\nLast updated,March 2024", "footer"),
        ("from,to\nAnn,Bo\nBo,Ann\n\nCompiled,Smith", "footer"),
        ("1 Ann\n2 Bo\n3 Cy\n#\n1 2\n2 3", "TGF"),
        ("a\nb\n#\na b likes", "TGF"),
        ("a pp b\nb pp c\nc pd a\na pp c", "SIF"),
        ("a pp b\nb pd c\nc pp a", "SIF"),
        ("Ann Lee Bo Ray\nBo Ray Ann Lee\nAnn Lee Cy Fox", "hold spaces"),
        ("a\tknows\tb\tc\nb\tknows\tc\nd", "SIF"),
        ("c made by hand\np edge 2 1\ne 1 2", "DIMACS"),
        ("Ann Lee Bo Ray 2\nBo Ray Cy Fox 1\nCy Fox Ann Lee 1", "hold spaces"),
        ("Ann Lee Bo Ray\nCy Fox Di Day", "hold spaces"),
        ("Ann Bo 1\nBo Mary Jo 2\nMary Jo Ann 1", "hold spaces"),
        ("Agent 1 Agent 2 3\nAgent 2 Agent 1 1", "hold spaces"),
        ("from to\nAnn Lee Bo\nBo Ann Lee", "hold spaces"),
        ("from,to\na,b\nb,a\nSource:,team survey", "footer"),
    ],
)
def test_refusals_give_the_true_cause(refusal, text, cause):
    message = refusal(text)
    assert cause in message and "--weight" not in message


@pytest.mark.parametrize("ends", ["who", "who,who", "who,nobody", 3])
def test_ends_must_name_two_columns(refusal, read, ends):
    with pytest.raises(InputError, match="column"):
        read("who,whom\na,b", ends=ends, header=True)


@pytest.mark.parametrize(
    "text",
    [
        '<graphml><key attr.name="name" for="node" id="k"/><graph><node id="70"><data key="k">Ann'
        '</data></node><node id="71"><data key="k">Bo</data></node></graph></graphml>',
        '{"nodes": [{"id": 70, "name": "Ann"}, {"id": 71, "name": "Bo"}], "links": []}',
        'graph [ node [id 70 label "Ann"] node [id 71 label "Bo"] ]',
    ],
)
def test_nodes_go_by_name_and_their_ids_still_work(cli, saved, read, text):
    network = read(text)
    assert network.labels == ("Ann", "Bo") and network.index(71) == 1
    assert read_opinions(saved("71,2\n70,1", "x.csv"), network) == [1, 2]
    assert cli("pin", saved(text), "--check", "70,Bo", "--json").json["controllable"]


def test_an_id_that_is_another_nodes_label_is_no_alias(read):
    network = read('graph [ node [id 0 label "1"] node [id 1 label "2"] ]')
    with pytest.raises(InputError, match="no node '0'"):
        network.index(0)


def test_gexf_with_two_weights(read):
    assert read(GEXF).row(0).weights == (1, 1) and "--weight weight" in " ".join(read(GEXF).notes)
    assert read(GEXF, weight="weight").row(0).weights == (9, 1)


X = [Fraction(9, 10), Fraction(1, 2), Fraction(1, 10)]
FROM_0, TEAM = Network(np.eye(3), range(3)), Network(np.eye(3), ["Ann", "Bo", "Cy"])


@pytest.mark.parametrize(
    ("text", "network"),
    [
        ('{"node":{"0":2,"1":1,"2":0},"opinion":{"0":0.1,"1":0.5,"2":0.9}}', FROM_0),
        ('{"who": [2, 1, 0], "opinion": [0.1, 0.5, 0.9]}', FROM_0),
        ('{"labels": ["Cy", "Bo", "Ann"], "x": [0.1, 0.5, 0.9], "W": []}', TEAM),
        (
            '{"opinions": [{"name": "Cy", "x": 0.1}, {"name": "Bo", "x": 0.5}, '
            '{"name": "Ann", "x": 0.9}]}',
            TEAM,
        ),
        ('{"opinion":{"0":0.1,"1":0.9,"2":0.5},"vertex":{"0":2,"1":0,"2":1}}', FROM_0),
        ("0.1,2\n0.9,0\n0.5,1", FROM_0),
        ("who,group,opinion\n0,1,0.9\n1,2,0.5\n2,1,0.1", FROM_0),
        (",who,score\n0,2,0.1\n1,1,0.5\n2,0,0.9", FROM_0),
        ("name,age,x\nCy,30,0.1\nBo,31,0.5\nAnn,40,0.9", TEAM),
        ("name,state,score\nCy,OH,0.1\nBo,NY,0.5\nAnn,CA,0.9", TEAM),
        ("id,name,x,y,opinion\n1,Cy,3,4,0.1\n2,Bo,1,1,0.5\n3,Ann,0,7,0.9", TEAM),
        ("name,0\nCy,0.1\nBo,0.5\nAnn,0.9\n\nSource:,survey", TEAM),
        ("0\n0.9\n0.5\n0.1", FROM_0),
        (",0\n0,0.9\n1,0.5\n2,0.1", TEAM),
    ],
)
def test_labels_beside_opinions_are_used(saved, text, network):
    assert read_opinions(saved(text), network) == X


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("name,x,y,attitude\nAnn,310.5,20,0.9\nBo,-44.2,3,0.5\nCy,12,8,0.1", "Attitude", X),
        ("name,x,trust\nAnn,310.5,0.9\nBo,-44.2,0.5\nCy,12,0.1", "trust", X),
        ("name,2019,2020\nAnn,1,0.9\nBo,2,0.5\nCy,3,0.1", "2020", X),
        ("Ann,1,0.9\nBo,2,0.5\nCy,3,0.1", "3", X),
        (
            '{"name": ["Ann", "Bo", "Cy"], "before": [1, 2, 3], "after": [0.9, 0.5, 0.1]}',
            "after",
            X,
        ),
        ("0\n3\n1\n2", "0", [3, 1, 2]),
    ],
)
def test_a_choice_of_opinions_is_asked(saved, text, column, expected):
    with pytest.raises(InputError, match="--column"):
        read_opinions(saved(text), TEAM)
    assert read_opinions(saved(text), TEAM, column=column) == expected


def test_a_choice_of_opinions_by_name_is_stated(saved):
    notes = []
    read_opinions(saved("node,age,value\nAnn,30,1\nBo,31,2\nCy,32,3"), TEAM, tell=notes.append)
    assert re.search("'node'.*'value'.*--column", notes[0])


def test_two_spellings_in_a_table_are_pointed_out(saved):
    table = read_table(saved("group,person\nred,Ann\nRed,Bo"))
    [note] = table.spelling_notes([0, 1, None])
    assert "group, 'red' and 'Red'" in note


@pytest.mark.parametrize("name", ["Weight", "WEIGHT", "value"])
def test_a_graphs_weights_are_found_as_a_files_are(name):
    network = Network(nx.DiGraph([("a", "b", {name: 9, "age": 3}), ("a", "c", {name: 1})]))
    assert network.row(0).weights == (9, 1)
    assert name in network.notes[0] and "Not used: age" in network.notes[1]


def test_data_frames(links):
    pd = pytest.importorskip("pandas")
    W = pd.DataFrame([[0, 2, 1], [0, 0, 1], [1 / 3, 0, 0]], list("abc"), list("abc"))
    for frame in (
        W,
        W[["c", "a", "b"]],
        W.reset_index(),
        W.reset_index(drop=True),
        W.astype("Float32"),
        pd.DataFrame(EDGES),
    ):
        assert links(Network(frame)) == NAMED
    assert links(Network(pd.DataFrame(W.to_numpy()))) == NUMBERED
    assert links(Network(pd.DataFrame({"from": [1, 2], "to": [2, 1]}))) == "1>2:1 2>1:1"
    for frame, cause in (
        (W.rename(columns={"c": "d"}), "no such row"),
        (W.where(W > 0), "row a, column a"),
    ):
        with pytest.raises(InputError, match=cause):
            Network(frame)


def test_the_readers_of_frames_load_only_when_they_are_needed():
    code = """
import sys
from ctwm_verify import Network, model
assert "ctwm_verify.files" not in sys.modules and model.frames.readers().frame_links
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_series():
    pd = pytest.importorskip("pandas")
    x = pd.Series([0.1, 0.5, 0.9], ["Cy", "Bo", "Ann"])
    for given in (x, x.to_frame("x"), x.reset_index(), pd.Series([0.9, 0.5, 0.1])):
        assert TEAM.exact_opinions(given) == X
    assert Network(np.eye(2), [1, 0]).exact_opinions(pd.Series([5, 7])) == [7, 5]
    assert weighted_medians(x, pd.Series([3, 1, 1], ["Ann", "Bo", "Cy"])) == X[:1]
    with pytest.raises(InputError, match="second opinion"):
        TEAM.med(pd.concat([x, x[:1]]))
