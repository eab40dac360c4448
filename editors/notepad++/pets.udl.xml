<?xml version="1.0" encoding="UTF-8"?>
<NotepadPlus>
  <UserLang name="PETS" ext="pets read" udlVersion="2.1">
    <Settings>
      <Global caseIgnored="no" allowFoldOfComments="no" foldCompact="no" forcePureLC="0" decimalSeparator="0" />
      <Prefix Keywords1="no" Keywords2="no" Keywords3="no" Keywords4="no" Keywords5="no" Keywords6="no" Keywords7="no" Keywords8="no" />
    </Settings>
    <KeywordLists>
      <Keywords name="Comments">00-- 01 02 03 04</Keywords>
      <Keywords name="Numbers, prefix1"></Keywords>
      <Keywords name="Numbers, prefix2"></Keywords>
      <Keywords name="Numbers, extras1"></Keywords>
      <Keywords name="Numbers, extras2"></Keywords>
      <Keywords name="Numbers, suffix1"></Keywords>
      <Keywords name="Numbers, suffix2"></Keywords>
      <Keywords name="Numbers, range"></Keywords>
      <Keywords name="Operators1">-&gt; &lt;- / | &amp; ^ * + ? ! . ~ = &lt; &gt; , ( ) { } [ ]</Keywords>
      <Keywords name="Operators2">-</Keywords>
      <Keywords name="Folders in code1, open"></Keywords>
      <Keywords name="Folders in code1, middle"></Keywords>
      <Keywords name="Folders in code1, close"></Keywords>
      <Keywords name="Folders in code2, open"></Keywords>
      <Keywords name="Folders in code2, middle"></Keywords>
      <Keywords name="Folders in code2, close"></Keywords>
      <Keywords name="Folders in comment, open"></Keywords>
      <Keywords name="Folders in comment, middle"></Keywords>
      <Keywords name="Folders in comment, close"></Keywords>
      <Keywords name="Keywords1">ACYCLIC ALL AND ANY AS BY CHANGE DROP ELSE END GROUP GROUPS IF INSERT LENGTH MATCH OR ORDER PARTITION PARTITIONS PATH PATHS PREFIX READ SELECT SHORTEST SIMPLE SOURCE TARGET THEN TRAIL WALK WHERE a triple</Keywords>
      <Keywords name="Keywords2">SUBJ PRED OBJ</Keywords>
      <Keywords name="Keywords3">subject predicate object</Keywords>
      <Keywords name="Keywords4">first last node edge label length property Property</Keywords>
      <Keywords name="Keywords5">true false True False</Keywords>
      <Keywords name="Keywords6"></Keywords>
      <Keywords name="Keywords7"></Keywords>
      <Keywords name="Keywords8"></Keywords>
      <Keywords name="Delimiters">00" 01\ 02" 03' 04\ 05' 06&lt;http 07 08&gt; 09&lt;urn: 10 11&gt; 12 13 14 15 16 17 18 19 20 21 22 23</Keywords>
    </KeywordLists>
    <Styles>
      <WordsStyle name="DEFAULT" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="COMMENTS" fgColor="6A737D" bgColor="FFFFFF" colorStyle="1" fontStyle="2" nesting="0" />
      <WordsStyle name="LINE COMMENTS" fgColor="6A737D" bgColor="FFFFFF" colorStyle="1" fontStyle="2" nesting="0" />
      <WordsStyle name="NUMBERS" fgColor="098658" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="KEYWORDS1" fgColor="0000FF" bgColor="FFFFFF" colorStyle="1" fontStyle="1" nesting="0" />
      <WordsStyle name="KEYWORDS2" fgColor="AF00DB" bgColor="FFFFFF" colorStyle="1" fontStyle="1" nesting="0" />
      <WordsStyle name="KEYWORDS3" fgColor="001080" bgColor="FFFFFF" colorStyle="1" fontStyle="2" nesting="0" />
      <WordsStyle name="KEYWORDS4" fgColor="795E26" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="KEYWORDS5" fgColor="098658" bgColor="FFFFFF" colorStyle="1" fontStyle="1" nesting="0" />
      <WordsStyle name="KEYWORDS6" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="KEYWORDS7" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="KEYWORDS8" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="OPERATORS" fgColor="C04000" bgColor="FFFFFF" colorStyle="1" fontStyle="1" nesting="0" />
      <WordsStyle name="FOLDER IN CODE1" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="FOLDER IN CODE2" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="FOLDER IN COMMENT" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="DELIMITERS1" fgColor="A31515" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="DELIMITERS2" fgColor="A31515" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="DELIMITERS3" fgColor="267F99" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="DELIMITERS4" fgColor="267F99" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="DELIMITERS5" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="DELIMITERS6" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="DELIMITERS7" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
      <WordsStyle name="DELIMITERS8" fgColor="000000" bgColor="FFFFFF" colorStyle="1" fontStyle="0" nesting="0" />
    </Styles>
  </UserLang>
</NotepadPlus>
