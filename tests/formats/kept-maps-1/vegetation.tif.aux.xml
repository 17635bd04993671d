<PAMDataset>
  <PAMRasterBand band="1">
    <CategoryNames>
      <Category></Category>
      <Category>Pice_mar</Category>
      <Category>Popu_tre</Category>
    </CategoryNames>
    <GDALRasterAttributeTable tableType="thematic">
      <FieldDefn index="0"><Name>Value</Name><Type>0</Type><Usage>5</Usage></FieldDefn>
      <FieldDefn index="1"><Name>Label</Name><Type>2</Type><Usage>2</Usage></FieldDefn>
      <Row index="0"><F>1</F><F>Pice_mar</F></Row>
      <Row index="1"><F>2</F><F>Popu_tre</F></Row>
    </GDALRasterAttributeTable>
  </PAMRasterBand>
</PAMDataset>
