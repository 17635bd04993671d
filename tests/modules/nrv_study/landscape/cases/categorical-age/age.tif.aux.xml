<PAMDataset>
  <PAMRasterBand band="1">
    <CategoryNames>
      <Category></Category>
      <Category>90</Category>
      <Category>150</Category>
    </CategoryNames>
  </PAMRasterBand>
</PAMDataset>
